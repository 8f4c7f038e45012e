/* Fusion, from the top. */
#include <math.h>

#include "api/options.h"
#include "api/plan.h"
#include "api/validate.h"
#include "bracket/deghost.h"
#include "bracket/level_curves.h"
#include "methods/detail/detail.h"
#include "methods/paper/paper.h"
#include "methods/paper/solve_cells.h"
#include "methods/solve_pixels.h"
#include "passes/extrapolate.h"
#include "passes/render.h"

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
    hf_bracket bracket =
        hf_bracket_of(run, r->frames, r->plan->count, r->alignment, settings->reference);
    if (bracket.with_gaps || settings->deghost)
        bracket.curves = hf_match_levels(run, &bracket);
    if (bracket.with_gaps == bracket.order.count)
        bracket.extrapolated = hf_extrapolate_means(run, &bracket);
    if (settings->deghost)
        hf_deghost(run, &bracket, settings->wrap);
    hf_blend_maps blend = settings->method == HDRFUSE_METHOD_PAPER
                              ? hf_paper_blend(run, &bracket, settings, r->labels)
                              : hf_detail_blend(run, &bracket, settings, r->options.balance);
    blend.exact = settings->exact || hf_needs_exact(&blend);
    const hf_grid solution = blend.exact
                                 ? hf_solve_exactly(run, &r->plan->pixel_solver, &bracket, &blend)
                                 : hf_solve_cells(run, &r->plan->cell_solver, &blend);
    hf_render(run, &bracket, &blend, solution, settings, r->out, NULL);
}

static hdrfuse_status check_alignment(const hdrfuse_alignment *alignment, int count,
                                      hdrfuse_error *error) {
    HF_TRY(hf_check_int("the alignment's reference", alignment->reference, 0, count - 1, error));
    for (int i = 0; i < count; i++)
        for (int k = 0; alignment->matches[i] == HDRFUSE_MATCH_MOVED && k < 9; k++)
            if (!isfinite(alignment->transforms[i][k]))
                return HF_REFUSE(error, "the transform of frame %d is not finite", i);
    return HDRFUSE_OK;
}

static hdrfuse_status check_request(const request *r, hdrfuse_error *error) {
    const hdrfuse_plan *plan = r->plan;
    HF_TRY(hf_check_given("plan", plan, error));
    HF_TRY(hf_check_frames(r->frames, plan->count, error));
    if (r->frames->width != plan->width || r->frames->height != plan->height)
        return HF_REFUSE(error, "the frames are %dx%d, but the plan is for %dx%d", r->frames->width,
                         r->frames->height, plan->width, plan->height);
    HF_TRY(hf_check_output(r->out, r->frames, plan->count, error));
    if (r->labels && plan->settings.method != HDRFUSE_METHOD_PAPER)
        return HF_REFUSE(error, "labels are for the paper method only");
    if (r->labels)
        HF_TRY(hf_check_labels(r->labels, plan->width, plan->height, error));
    return r->alignment ? check_alignment(r->alignment, plan->count, error) : HDRFUSE_OK;
}

hdrfuse_status hdrfuse_fuse_with(hdrfuse_plan *plan, const hdrfuse_image *frames,
                                 const hdrfuse_plane *labels, const hdrfuse_alignment *alignment,
                                 const hdrfuse_option *options, const hdrfuse_image *out,
                                 hdrfuse_error *error) {
    request r = {plan, frames, labels, alignment, out};
    HF_TRY(hf_read_options(options, HF_TAKES(PROGRESS) | HF_TAKES(BALANCE), &r.options, error));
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
