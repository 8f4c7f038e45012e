/* The scene's light from whole frames: as radiance, and as the gain that a display should add. */
#ifndef HF_KERNELS_HDR_H
#define HF_KERNELS_HDR_H

#include "kernels/merge.h"

/* Where a gain map starts, and how it levels off. */
typedef struct hf_gain_curve {
    float knee; /* the light, in stops, that the fused picture's mid-tones would show as white */
    float headroom; /* in stops */
} hf_gain_curve;

/* A value's stops times its weight, and that weight. */
typedef float hf_vote __attribute__((vector_size(2 * sizeof(float))));

typedef struct hf_votes {
    hf_vote by_level[UINT8_MAX + 1];
} hf_votes;

typedef struct hf_hdr_kernels {
    /* The mean of the frames' light in stops, weighted by its precision. `values` has a row for
     * each frame. A value that all of them clip gets the tightest bound. Unless `finely`, values
     * are rounded to a quarter of an 8-bit level. */
    void (*mean_stops)(float *to, const float *const values[], const hf_exposure *exposures,
                       int count, bool finely, int n);

    /* The same for bytes that are `stride` apart, by way of each frame's table. */
    void (*tabulate)(hf_votes *votes, const hf_exposure *exposures, int count, int frame);
    void (*mean_stops_of_bytes)(float *to, const uint8_t *const samples[], ptrdiff_t stride,
                                const hf_votes *votes, int count, int n);

    /* row = 2^row */
    void (*exp2)(float *row, int n);

    /* The gain as a share of the headroom, from the light in stops and the fused luminance. */
    void (*gain)(float *to, const float *stops, const float *fused, hf_gain_curve curve, int n);
} hf_hdr_kernels;

HF_DECLARE_KERNELS(hdr)

#endif
