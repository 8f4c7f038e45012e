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
    const float *trust; /* 0 for a blank frame, up to 1; the best frame has 1 */
    hf_grid *means;     /* of luminance */
    hf_grid *weights;   /* of each frame's contrast */
    hf_grid *scratch;

    hf_grid contrast;  /* the strongest frame's mean square step to the next cells */
    hf_grid stiffness; /* about 1 where the picture is flat; less on edges, which give way first */
    hf_grid lowest, highest; /* the bounds of `low` */
    hf_grid pull;            /* the right-hand side of the fit's equations */
    hf_grid low;             /* the fitted luminance */
    hf_grid earlier;         /* `low` as it was one sweep ago */
    hf_grid given;           /* the share of its contrast that a cell gave up to the fit */

    /* Only the layers that set the tones have these, which are weighed against the stiffness. */
    bool sets_tones;
    hf_grid anchor; /* the weight of the first guess */
    hf_grid lift;   /* the weight of being well lit */

    hf_lighting lighting;
    float firm_share; /* of the clearances, on which the bounds insist */
    float momentum;   /* the share of a sweep's change that the next one repeats */
} hf_layer;

enum { HF_EQUATION_FLOATS = 10 };

typedef void hf_layer_step(const hf_layer *layer, int y);

/* In the order of use. A step that looks at a grid's neighbouring cells needs its margin filled. */
typedef struct hf_detail_kernels {
    /* to = how usable each of n means is: 0 near black and white, 1 between */
    void (*usable)(float *to, const float *means, int n);

    /* From `means`: the contrast, stiffness and bounds. Leaves each frame's strength in `weights`,
     * and its share of the cell in `scratch`. */
    hf_layer_step *weigh;

    /* From those, and the layer above's `given`: the weights. */
    hf_layer_step *smooth;

    /* The first guess in `low` and `earlier`: the base, for the top layer. */
    hf_layer_step *guess_base;

    /* The same, from the layer above's fit in `low` and its means in `scratch`. */
    hf_layer_step *guess_from_above;

    /* From the guess: the lift. */
    hf_layer_step *find_subjects;

    /* From the guess, the weights and the stiffness: the pull. Leaves in `scratch[0]` the sum of
     * the stiffness around each cell. */
    hf_layer_step *aim;

    /* One sweep from `low`, written over `earlier`. */
    hf_layer_step *relax;

    /* The same for a whole layer that sets the tones. That is small and takes many sweeps, so its
     * equations go in a table first: HF_EQUATION_FLOATS for each cell of its padded rows. */
    void (*tabulate)(const hf_layer *layer, void *table);
    void (*relax_tones)(const hf_layer *layer, const void *table);

    /* From `low` and those sums: this layer's own `given`, and weights that go by it. */
    hf_layer_step *settle;
} hf_detail_kernels;

HF_DECLARE_KERNELS(detail)

#endif
