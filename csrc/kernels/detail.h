/* The detail method's work on one layer of its pyramid of cells, a row at a time. */
#ifndef HF_KERNELS_DETAIL_H
#define HF_KERNELS_DETAIL_H

#include "kernels/grid_type.h"
#include "runtime/cpu.h"

/* A well-lit cell's distance from black, or from white. */
typedef struct hf_clearance {
    float share; /* of the distance of the frame that is furthest from it */
    float most;
} hf_clearance;

/* How the picture is to be lit. */
typedef struct hf_lighting {
    hf_clearance from_black, from_white;
    float thin_step;     /* a line that stands out by this much gets half a subject's lift */
    float equality;      /* 0 if the well-exposed frames make the base, up to 1 if all do alike */
    float greying;       /* from 0 to 1: how far the base is then drawn to a light grey */
    float anchor;        /* the weight of the base, summed over the cells */
    float border_anchor; /* its further weight in each cell on the picture's border */
} hf_lighting;

/* Grids of one size. The arrays go by frame. */
typedef struct hf_layer {
    int count;
    const float *trust;   /* 0 for a blank frame, up to 1; the best frame has 1 */
    const hf_grid *means; /* of luminance, with their margins filled */

    /* The results. */
    hf_grid *weights; /* of each frame's contrast */
    hf_grid low;      /* the fitted luminance */
    hf_grid given; /* the share of its contrast that a cell gave up to the fit; may have no data */

    hdrfuse_wrap wrap;
    hf_lighting lighting;
    float firm_share; /* of the clearances, on which the bounds insist */
    float momentum;   /* the share of a sweep's change that the next one repeats */

    /* Only the layers that set the tones light their subjects, and are held to the first guess. */
    bool sets_tones;
    float anchor, border_anchor; /* its weight in each cell, and its further one on the border */
} hf_layer;

/* What the steps work out on the way are a row's "notes": so many rows of floats. */
enum { HF_COMMON_NOTES = 16, HF_NOTES_OF_A_FRAME = 2 };

static inline int hf_note_count(int frames) {
    return HF_COMMON_NOTES + HF_NOTES_OF_A_FRAME * frames;
}

/* Floats from one to the next: an odd number of cache lines, as in a grid, but with room for a
 * margin that no store to the note before can spoil. */
static inline ptrdiff_t hf_note_stride(int width) {
    return (hf_padded(width) + HF_WIDEST) | HF_WIDEST;
}

/* The rows, which lie likewise, of the layer above when enlarged to this one. */
enum { HF_INHERITED_GIVEN, HF_INHERITED_LOW, HF_INHERITED_MEANS };

typedef struct hf_layer_row {
    int y;
    float *notes;
    const float *upper_notes, *lower_notes; /* of its neighbours, or its own at a border */
    int sweeps;                             /* that it has had */
    const float *inherited;                 /* NULL on the top layer */
} hf_layer_row;

typedef void hf_layer_step(const hf_layer *layer, const hf_layer_row *row);

/* In the order of use. */
typedef struct hf_detail_kernels {
    /* to = how usable each of n means is: 0 near black and white, 1 between */
    void (*usable)(float *to, const float *means, int n);

    /* From `means`: the contrast, stiffness and bounds, and each frame's strength and share. */
    hf_layer_step *weigh;

    /* From those, the neighbours' shares and the inherited `given`: the weights. */
    hf_layer_step *smooth;

    /* The first guess: the base on the top layer, and below it the inherited fit with the detail
     * that this layer adds. */
    hf_layer_step *guess_base, *guess_from_above;

    /* From the guess, weights and stiffness here and in the neighbours: each cell's equation. */
    hf_layer_step *aim;

    /* One sweep, from the neighbours' last. */
    hf_layer_step *relax;

    /* The same for all the rows, each of which has had `sweeps`. Their notes lie `stride` apart. */
    void (*relax_all)(const hf_layer *layer, float *notes, ptrdiff_t stride, int sweeps);

    /* From the last sweep here and in the neighbours: the layer's results. */
    hf_layer_step *settle;
} hf_detail_kernels;

HF_DECLARE_KERNELS(detail)

#endif
