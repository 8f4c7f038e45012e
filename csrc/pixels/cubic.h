/* Interpolates a frame along a straight line through it. */
#ifndef HF_PIXELS_CUBIC_H
#define HF_PIXELS_CUBIC_H

#include "pixels/source.h"

/* Pixel i of a span goes to start + i * step, in homogeneous coordinates. They may be any numbers.
 */
typedef struct hf_ray {
    double start[3], step[3];
} hf_ray;

/* Writes pixels first..end - 1 of a span, whose `opaque` must be true of those before them. What
 * falls outside the frame is black, with a cover of 0. It may spoil the pixels after them. */
void hf_resample_ray(const hf_source *source, const hf_ray *ray, int first, int end,
                     hf_channels channels, hf_span *span);

/* The same for Cb and Cr of a 4:2:0 frame without alpha, along a ray through those samples. */
void hf_resample_chroma_ray(const hf_source *source, const hf_ray *ray, int first, int end,
                            hf_span *span);

#endif
