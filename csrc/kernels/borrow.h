/* Lends one frame's pixels to another that lacks them. */
#ifndef HF_KERNELS_BORROW_H
#define HF_KERNELS_BORROW_H

#include "cpu.h"
#include "span.h"

/* A pixel that has gathered this much takes no more. */
#define HF_ENOUGH 0.9999f

typedef struct hf_loan {
    const float *curves[3]; /* for R, G and B, as in hf_curve */
    bool brighter;          /* whether the lender is the brighter frame */
} hf_loan;

typedef struct hf_borrow_kernels {
    /* Takes `given` to the borrower's tones and scales it by each pixel's share. `shares` holds the
     * lender's presence on the way in. `gathered` is read for hf_padded(n)
     * floats from wherever it points. */
    void (*lend)(hf_span *given, float *shares, const float *gathered, const hf_loan *loan, int n);
} hf_borrow_kernels;

HF_DECLARE_KERNELS(borrow)

#endif
