/* Compares two frames on their shared scale, in cells of 2x2 pixels. */
#ifndef HF_KERNELS_COMPARE_H
#define HF_KERNELS_COMPARE_H

#include "kernels/curve.h"
#include "kernels/grid_type.h"
#include "kernels/span.h"
#include "runtime/cpu.h"

/* Means over a cell. A pixel that either frame lacks has no difference. */
enum {
    HF_DIFFERENCE,                /* R, G and B of the frame, less the anchor's */
    HF_LEVEL = HF_DIFFERENCE + 3, /* the anchor's R, G and B */
    HF_MISMATCH = HF_LEVEL + 3,   /* the mean square of the difference that nothing excuses */
    HF_DEFICIT,                   /* by how much of that the frame's worst channel is too dark */
    HF_CONTRAST,                  /* the variance of the anchor's luminance */
    HF_BLIND,                     /* the share in which the anchor has a clipped channel */
    HF_SHARED,                    /* the share that both frames have */
    HF_STATISTICS
};

/* Two rows of one frame. */
typedef struct hf_compared {
    hf_span rows[2];
    const hf_curve *curves; /* for R, G and B */
    float top;              /* the value from which they are flat */
} hf_compared;

/* The statistics in units of what noise and small errors of alignment allow. */
typedef struct hf_evidence {
    const hf_grid *statistics;
    const hf_curve *noise; /* by the anchor's luminance */
    float misalignment;    /* the share of the local contrast that is allowed besides */
    float leniency;        /* a factor on all that is allowed */
    hf_grid mismatch;
    hf_grid drift;     /* signed, so that noise cancels in a mean */
    hf_grid occlusion; /* of light that the anchor clips; on the way in, how blind the anchor is */
} hf_evidence;

/* Least squares for difference = slope * stops, in one channel. */
typedef struct hf_shading_fit {
    const hf_grid *statistics, *keep; /* `keep` may be NULL */
    const hf_curve *slope;
    float least_slope; /* flatter places have little say */
    int channel;
    hf_grid sums, weights; /* by tile of 4x4 cells */
} hf_shading_fit;

typedef struct hf_compare_kernels {
    /* n is the count of cells, all of whose pixels and padding must be finite. HF_MISMATCH is as
     * yet the variance of the difference, and HF_DEFICIT the frame's gain over the anchor. */
    void (*compare)(float *const to[HF_STATISTICS], const hf_compared *anchor,
                    const hf_compared *frame, float anchor_white, int n);

    /* Finishes those two, given the mean of the gain over a wide area, that of HF_BLIND over a
     * narrow one or NULL to excuse no halos, and the scale's top. */
    void (*excuse)(const hf_grid *statistics, hf_grid gain, const hf_grid *blind_nearby, float top,
                   int row);

    void (*weigh)(const hf_evidence *evidence, int row);

    /* One row of tiles. Cells that stray far have little say. */
    void (*fit_shading)(const hf_shading_fit *fit, int row);
} hf_compare_kernels;

HF_DECLARE_KERNELS(compare)

#endif
