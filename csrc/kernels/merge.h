/* Merges frames into the light that they saw, and predicts a frame from that light.
 * Light is in stops, on a scale that all the frames of a bracket share. */
#ifndef HF_KERNELS_MERGE_H
#define HF_KERNELS_MERGE_H

#include "kernels/curve.h"
#include "kernels/span.h"
#include "runtime/cpu.h"

/* How one frame turned light into values. */
typedef struct hf_exposure {
    hf_curve to_stops; /* it never falls */
    hf_curve to_value; /* the inverse, of (stops - lowest) / range */
    float lowest, range;
    float tint[3]; /* the stops that its white balance adds to R, G and B */
    float white;   /* the value at which it clips */
    float noise;   /* a standard deviation, in values */
    float trust;   /* a factor on the weight of its light */
    float stops;   /* how much more exposure it had than the reference */
} hf_exposure;

typedef struct hf_rgb_rows {
    _Alignas(64) float of[3][HF_SPAN_ROOM];
} hf_rgb_rows;

/* A run of pixels, as far as the frames merged so far tell. */
typedef struct hf_light {
    hf_rgb_rows stops;
    hf_rgb_rows weight; /* the inverse of their variance, up to a factor */
    hf_rgb_rows seen;   /* 0 where every frame is clipped, so that `stops` is only a bound */
    float covered[HF_SPAN_ROOM]; /* 0 where no frame has the pixel */
} hf_light;

/* One frame's pixels from `start` on, with a value for each of them in any row that is not NULL. */
typedef struct hf_shown {
    const hf_exposure *exposure;
    hf_span *span;
    int start;
    const float *shading[3]; /* stops by which R, G and B are brighter here than the model says */
} hf_shown;

typedef struct hf_merge_kernels {
    /* From the reference. A span that is opaque gets a cover of ones. */
    void (*start)(hf_light *light, const hf_shown *reference, int n);

    /* Frames come outward from the reference: the brighter ones, and then the darker. `keep` is how
     * far each pixel counts, and `keep_if_blind` how far where the frames before it are clipped;
     * NULL is all ones. The span's cover becomes how far its own pixels stand. */
    void (*merge)(hf_light *light, const hf_shown *frame, const float *keep,
                  const float *keep_if_blind, bool darker, int n);

    /* Where no frame has seen the light, raises it to this guess, in stops. */
    void (*guess)(hf_light *light, const float *const stops[3], int n);

    /* Where it has been seen only in the noise, draws it toward this guess. */
    void (*calm)(hf_light *light, const float *const stops[3], int n);

    /* Gives a merged frame the predicted pixels as far as its own do not stand. Unless `finely`,
     * they are good to 8 bits. */
    void (*predict)(const hf_shown *frame, const hf_light *light, bool finely, int n);
} hf_merge_kernels;

HF_DECLARE_KERNELS(merge)

#endif
