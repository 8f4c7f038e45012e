/* The merge to linear light, from the top. */
#include "passes/radiance.h"
#include "api/options.h"
#include "api/validate.h"
#include "bracket/calibrate.h"
#include "repair/repair.h"

typedef struct request {
    const hdrfuse_image *frames;
    int count;
    hdrfuse_settings settings;
    const hdrfuse_alignment *alignment;
    const hdrfuse_image *out;
    hf_options options;
} request;

static void merge(hf_run *run, void *arguments) {
    const request *r = arguments;
    hf_watch_progress(run, r->options.progress);
    hf_bracket bracket = hf_bracket_of(run, r->frames, r->count, r->alignment,
                                       r->settings.reference, r->settings.wrap);
    hf_repair(run, &bracket, r->settings.deghost);
    const hf_exposure *exposures =
        hf_linear_exposures(run, &bracket, r->options.times, r->options.response);
    hf_write_radiance(run, &bracket, exposures, r->out);
}

hdrfuse_status hdrfuse_merge_radiance(const hdrfuse_image *frames, int count,
                                      const hdrfuse_settings *settings,
                                      const hdrfuse_alignment *alignment,
                                      const hdrfuse_option *options, const hdrfuse_image *out,
                                      hdrfuse_error *error) {
    request r = {frames, count, settings ? *settings : hdrfuse_default_settings(), alignment, out};
    HF_TRY(hf_check_frames(frames, count, error));
    HF_TRY(hf_check_reference(r.settings.reference, count, error));
    HF_TRY(hf_check_wrap(r.settings.wrap, error));
    HF_TRY(hf_check_threads(r.settings.threads, error));
    HF_TRY(hf_check_alignment(alignment, count, error));
    HF_TRY(hf_read_options(options, HF_TAKES(PROGRESS) | HF_TAKES(TIMES) | HF_TAKES(RESPONSE),
                           count, &r.options, error));
    HF_TRY(hf_check_output(out, frames, count, error));
    if (out->sample != HDRFUSE_F32 || out->model > HDRFUSE_MODEL_RGB)
        return HF_REFUSE(error, "out must be grey or RGB, with float samples");
    const int workers =
        hf_workers_for(r.settings.threads, (int64_t)frames->width * frames->height * count);
    return hf_execute(merge, &r, NULL, workers, error);
}
