/* The frames as fusion sees them: in order of exposure, in line, and without gaps.
 *
 * Where a frame is transparent, warped out of the picture or dropped as a ghost, it is read as the
 * other frames predict it. Its own pixels then count for nothing, no stage need know of gaps, and
 * the picture keeps its brightness across their edges. */
#ifndef HF_BRACKET_BRACKET_H
#define HF_BRACKET_BRACKET_H

#include "bracket/order.h"
#include "grid/cells.h"
#include "kernels/merge.h"

/* Where and how one frame is read otherwise than as it lies. Any of these may be NULL. */
typedef struct hf_repairs {
    const hf_grid *flow; /* in tiles, as in hf_flow */
    const hf_grid
        *shading; /* in tiles, R, G and B: stops by which it is brighter than its exposure says */
    const hf_grid *keep; /* in cells: 1 to keep it, 0 to drop it as a ghost */
    const hf_grid
        *keep_if_blind; /* the same, for pixels that the frames nearer the reference clip */
} hf_repairs;

/* A `frame` is a rank in `order`, and arrays go by frame. */
typedef struct hf_bracket {
    int width, height;
    hf_level level;
    hf_order order;
    hf_source *frames;
    hf_channels channels; /* HF_LUMA_ONLY if every frame is grey */
    bool deep;            /* whether any has more than 8 bits that count */
    hdrfuse_wrap wrap;
    bool has_gaps; /* whether any frame is moved or has alpha */

    /* The rest is NULL until repair/ has been at work. */
    const hf_exposure *exposures;
    const hf_repairs *repairs;
    int scale; /* pixels to a pixel of the preview that the repairs were found in */
    int turns; /* how many frames, by hf_outward, may fill the others' gaps */
    const hf_grid
        *highlights;        /* in tiles, R, G and B: the light nearby where the reference clips */
    const hf_grid *shadows; /* the same where it is nearly black */
    const hf_grid *means;   /* of luminance in cells of HF_CELL, carried on past what is covered */
} hf_bracket;

/* The sides of the repairs' cells and tiles, in pixels of the preview. */
enum { HF_REPAIR_CELL = 2, HF_REPAIR_TILE = 8 };

/* `alignment` may be NULL. `reference` is an index into `images`, or HDRFUSE_AUTO. */
hf_bracket hf_bracket_of(hf_run *run, const hdrfuse_image *images, int count,
                         const hdrfuse_alignment *alignment, int reference, hdrfuse_wrap wrap);

/* Frames in the order in which they are trusted: the reference, the brighter ones, the darker ones.
 */
static inline int hf_outward(const hf_bracket *bracket, int turn) {
    const int frame = bracket->order.reference + turn;
    return frame < bracket->order.count ? frame : bracket->order.count - 1 - turn;
}

static inline hf_flow hf_flow_of(const hf_bracket *bracket, int frame) {
    return (hf_flow){bracket->repairs ? bracket->repairs[frame].flow : NULL,
                     bracket->scale * HF_REPAIR_TILE, (float)bracket->scale};
}

static inline bool hf_is_warped(const hf_bracket *bracket, int frame) {
    return bracket->frames[frame].transform || hf_flow_of(bracket, frame).grids;
}

/* As hf_read, through the frame's flow too. Its gaps stay. */
static inline void hf_read_frame(const hf_bracket *bracket, int frame, int x, int y, int n,
                                 hf_channels channels, hf_span *span) {
    hf_read_warped(&bracket->frames[frame], hf_flow_of(bracket, frame), x, y, n, channels, span);
}

/* Which of a bracket's frames a method fuses. */
typedef struct hf_members {
    int count;
    int frames[HDRFUSE_MAX_FRAMES];
} hf_members;

/* Whether the frames' pixels can be read as they lie, with nothing moved, transparent or dropped.
 */
static inline bool hf_is_plain(const hf_bracket *bracket) {
    return !bracket->has_gaps && !bracket->repairs;
}

hf_members hf_all_members(const hf_bracket *bracket);

#endif
