/* Fusion, from the top. */
#include "api/options.h"
#include "api/plan.h"
#include "api/validate.h"
#include "bracket/calibrate.h"
#include "methods/detail/detail.h"
#include "methods/paper/paper.h"
#include "methods/paper/solve_cells.h"
#include "methods/solve_pixels.h"
#include "passes/gain_map.h"
#include "passes/render.h"
#include "repair/repair.h"

typedef struct request {
    const hdrfuse_plan *plan;
    const hdrfuse_image *frames;
    const hdrfuse_plane *labels;
    const hdrfuse_alignment *alignment;
    const hdrfuse_image *out;
    hf_options options;
} request;

static void fuse(hf_run *run, void *arguments) {
    const request *r = arguments;
    const hdrfuse_settings *settings = &r->plan->settings;

    hf_watch_progress(run, r->options.progress);
    hf_bracket bracket = hf_bracket_of(run, r->frames, r->plan->count, r->alignment,
                                       settings->reference, settings->wrap);
    hf_repair(run, &bracket, settings->deghost);
    hf_blend_maps blend = settings->method == HDRFUSE_METHOD_PAPER
                              ? hf_paper_blend(run, &bracket, settings, r->labels)
                              : hf_detail_blend(run, &bracket, settings, r->options.balance);
    blend.exact = settings->exact || hf_needs_exact(run->level, &blend);
    const hf_grid solution = blend.exact
                                 ? hf_solve_exactly(run, &r->plan->pixel_solver, &bracket, &blend)
                                 : hf_solve_cells(run, &r->plan->cell_solver, &blend);
    const hf_scene scene = {&bracket, &blend, solution, r->out};
    if (!r->options.gain_map) {
        hf_render(run, &scene, settings, NULL);
        return;
    }
    const hf_exposure *exposures =
        hf_linear_exposures(run, &bracket, r->options.times, r->options.response);
    const hf_gain_survey survey = hf_gain_survey_of(run, &bracket, exposures, r->out);
    hf_render(run, &scene, settings, &(hf_band_visitor){hf_survey_band, &survey});
    hf_write_gain_map(run, &survey, r->options.headroom, r->options.gain_map);
}

static hdrfuse_status check_request(const request *r, hdrfuse_error *error) {
    const hdrfuse_plan *plan = r->plan;
    HF_TRY(hf_check_frames(r->frames, plan->count, error));
    if (r->frames->width != plan->width || r->frames->height != plan->height)
        return HF_REFUSE(error, "the frames are %dx%d, but the plan is for %dx%d", r->frames->width,
                         r->frames->height, plan->width, plan->height);
    HF_TRY(hf_check_output(r->out, r->frames, plan->count, error));
    if (r->labels && plan->settings.method != HDRFUSE_METHOD_PAPER)
        return HF_REFUSE(error, "labels are for the paper method only");
    if (r->labels)
        HF_TRY(hf_check_labels(r->labels, plan->width, plan->height, error));
    if (r->options.gain_map)
        HF_TRY(hf_check_gain_map(r->options.gain_map, r->out, r->frames, plan->count, error));
    return hf_check_alignment(r->alignment, plan->count, error);
}

hdrfuse_status hdrfuse_fuse_with(hdrfuse_plan *plan, const hdrfuse_image *frames,
                                 const hdrfuse_plane *labels, const hdrfuse_alignment *alignment,
                                 const hdrfuse_option *options, const hdrfuse_image *out,
                                 hdrfuse_error *error) {
    request r = {plan, frames, labels, alignment, out};
    const unsigned taken = HF_TAKES(PROGRESS) | HF_TAKES(BALANCE) | HF_TAKES(GAIN_MAP) |
                           HF_TAKES(HEADROOM) | HF_TAKES(TIMES) | HF_TAKES(RESPONSE);
    HF_TRY(hf_check_given("plan", plan, error));
    HF_TRY(hf_read_options(options, taken, plan->count, &r.options, error));
    HF_TRY(check_request(&r, error));
    const int workers =
        hf_workers_for(plan->settings.threads, (int64_t)plan->width * plan->height * plan->count);
    if (atomic_flag_test_and_set(&plan->scratch_taken))
        return hf_execute(fuse, &r, NULL, workers, error);
    const hdrfuse_status status = hf_execute(fuse, &r, &plan->scratch, workers, error);
    hf_arena_rewind(&plan->scratch, NULL);
    if (status != HDRFUSE_OK)
        hf_arena_free(&plan->scratch);
    plan->scratch_size = plan->scratch.size;
    atomic_flag_clear(&plan->scratch_taken);
    return status;
}

hdrfuse_status hdrfuse_fuse(hdrfuse_plan *plan, const hdrfuse_image *frames,
                            const hdrfuse_plane *labels, const hdrfuse_alignment *alignment,
                            const hdrfuse_image *out, hdrfuse_error *error) {
    return hdrfuse_fuse_with(plan, frames, labels, alignment, NULL, out, error);
}
