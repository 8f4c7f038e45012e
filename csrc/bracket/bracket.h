/* The frames as fusion sees them: in order of exposure, in line, and without gaps.
 *
 * Where a frame is transparent, warped out of the picture or dropped as a ghost, it is read as the
 * other frames predict it. Its own pixels then count for nothing, no stage need know of gaps, and
 * the picture keeps its brightness across their edges. */
#ifndef HF_BRACKET_BRACKET_H
#define HF_BRACKET_BRACKET_H

#include "bracket/order.h"
#include "grid/cells.h"

typedef struct hf_level_curves hf_level_curves;

/* A `frame` is a rank in `order`. */
typedef struct hf_bracket {
    int width, height;
    hf_level level;
    hf_order order;
    hf_source *frames;
    hf_channels channels;          /* HF_LUMA_ONLY if every frame is grey */
    int with_gaps;                 /* how many frames are moved or have alpha */
    const hf_level_curves *curves; /* NULL if no frame can have gaps */
    const hf_grid
        *extrapolated; /* by frame: cell means of luminance for where no frame covers; or NULL */
    const hf_grid
        *means; /* by frame: mean luminance in cells of HF_CELL, if known already; or NULL */
    hf_cells keep_cells;
    const hf_grid *keep; /* by frame: 1 to keep a cell, 0 to drop it; NULL keeps all */
} hf_bracket;

/* `alignment` may be NULL. `reference` is an index into `images`, or HDRFUSE_AUTO. */
hf_bracket hf_bracket_of(hf_run *run, const hdrfuse_image *images, int count,
                         const hdrfuse_alignment *alignment, int reference);

/* Which of a bracket's frames a method fuses. */
typedef struct hf_members {
    int count;
    int frames[HDRFUSE_MAX_FRAMES];
} hf_members;

/* Whether the frames' pixels can be read as they lie, with nothing moved, transparent or dropped.
 */
static inline bool hf_is_plain(const hf_bracket *bracket) {
    return !bracket->with_gaps && !bracket->keep;
}

hf_members hf_all_members(const hf_bracket *bracket);

#endif
