/* A frame's luminance at every power of two. Level 0 is the frame and each level halves the last.
 * Only the small levels are stored; windows of the others are read from the frame on demand.
 * Whatever is transparent or outside the frame is NaN, which spoils any patch that touches it. */
#ifndef HF_ALIGN_PYRAMID_H
#define HF_ALIGN_PYRAMID_H

#include "align/motion.h"
#include "grid/grid.h"
#include "kernels/align.h"
#include "pixels/read.h"

enum {
    HF_SMALLEST_SIDE = 24, /* of a frame that can have a pyramid */
    HF_PYRAMID_LEVELS = 16
};

typedef struct hf_pyramid {
    const hf_source *source;
    const hf_align_kernels *kernels;
    int width, height; /* of level 0 */
    int base;          /* the largest stored level, 1 or more */
    int top;           /* the level to search first; 0 for a tiny frame */
    hf_grid levels[HF_PYRAMID_LEVELS];
} hf_pyramid;

hf_pyramid hf_pyramid_of(hf_run *run, const hf_source *source);

/* Fills the rectangle that the window names. */
void hf_read_window(const hf_pyramid *pyramid, int level, hf_window *window);

static inline hf_point hf_to_level(hf_point point, int level) {
    const double scale = 1.0 / (1 << level);
    return (hf_point){(point.x + 0.5) * scale - 0.5, (point.y + 0.5) * scale - 0.5};
}

static inline hf_point hf_from_level(hf_point point, int level) {
    const double scale = 1 << level;
    return (hf_point){(point.x + 0.5) * scale - 0.5, (point.y + 0.5) * scale - 0.5};
}

#endif
