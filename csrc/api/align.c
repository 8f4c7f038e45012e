/* Alignment, and the choice of the frame that it follows. */
#include "align/align.h"
#include "api/options.h"
#include "api/validate.h"
#include "bracket/order.h"

typedef struct request {
    const hdrfuse_image *frames;
    int count, reference;
    hdrfuse_alignment *alignment;
    hf_options options;
} request;

static void find_reference(hf_run *run, void *arguments) {
    request *r = arguments;
    const hf_order order = hf_order_frames(run, hf_sources_of(run, r->frames, r->count), r->count);
    r->reference = order.index[order.reference];
}

hdrfuse_status hdrfuse_reference_frame(const hdrfuse_image *frames, int count, int *reference,
                                       hdrfuse_error *error) {
    HF_TRY(hf_check_frames(frames, count, error));
    HF_TRY(hf_check_given("reference", reference, error));
    request r = {frames, count};
    HF_TRY(hf_execute(find_reference, &r, NULL, 1, error));
    *reference = r.reference;
    return HDRFUSE_OK;
}

static void align(hf_run *run, void *arguments) {
    const request *r = arguments;
    hf_watch_progress(run, r->options.progress);
    hf_align_frames(run, r->frames, r->count, r->reference, r->alignment);
}

hdrfuse_status hdrfuse_align_with(const hdrfuse_image *frames, int count, int reference,
                                  int threads, const hdrfuse_option *options,
                                  hdrfuse_alignment *alignment, hdrfuse_error *error) {
    HF_TRY(hf_check_frames(frames, count, error));
    HF_TRY(hf_check_reference(reference, count, error));
    HF_TRY(hf_check_threads(threads, error));
    HF_TRY(hf_check_given("alignment", alignment, error));
    request r = {frames, count, reference, alignment};
    HF_TRY(hf_read_options(options, HF_TAKES(PROGRESS), count, &r.options, error));
    const int workers = hf_workers_for(threads, (int64_t)frames->width * frames->height * count);
    return hf_execute(align, &r, NULL, workers, error);
}

hdrfuse_status hdrfuse_align(const hdrfuse_image *frames, int count, int reference, int threads,
                             hdrfuse_alignment *alignment, hdrfuse_error *error) {
    return hdrfuse_align_with(frames, count, reference, threads, NULL, alignment, error);
}
