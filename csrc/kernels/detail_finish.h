/* The detail method's last step on each pixel. */
#ifndef HF_KERNELS_DETAIL_FINISH_H
#define HF_KERNELS_DETAIL_FINISH_H

#include "kernels/span.h"
#include "runtime/cpu.h"

typedef struct hf_detail_finish_kernels {
    /* Eases the blended luminance in `fused` into 0..1, and gives it the frames' colour as far as
     * the gamut has room. With HF_LUMA_ONLY the frames' chroma is not read, and the result's is 0.
     */
    void (*finish)(hf_span *fused, const hf_span *frames, int count, hf_channels channels, int n);
} hf_detail_finish_kernels;

HF_DECLARE_KERNELS(detail_finish)

#endif
