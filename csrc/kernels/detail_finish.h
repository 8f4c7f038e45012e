/* The detail method's last steps on each pixel. */
#ifndef HF_KERNELS_DETAIL_FINISH_H
#define HF_KERNELS_DETAIL_FINISH_H

#include "kernels/blend.h"

typedef struct hf_detail_finish_kernels {
    /* Eases the blended luminance into 0..1. */
    void (*ease)(hf_blended *blended, int n);

    /* Then gives it the frames' colour, as far as the gamut has room. */
    void (*scale_chroma)(hf_blended *blended, int n);
} hf_detail_finish_kernels;

HF_DECLARE_KERNELS(detail_finish)

#endif
