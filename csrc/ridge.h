/* Tells the pixels that stood still between two frames from those that moved.
 *
 * More light never gives a lower level, so in the frames' joint histogram the still pixels form a
 * ridge that rises from black to white. A moving subject lands off it. */
#ifndef HF_RIDGE_H
#define HF_RIDGE_H

#include "common.h"

enum { HF_RIDGE_BINS = 64, HF_RIDGE_LEVELS_PER_BIN = 256 / HF_RIDGE_BINS };

/* Zero it, add the pixels, trace it, and then ask. */
typedef struct hf_ridge {
    float counts[HF_RIDGE_BINS][HF_RIDGE_BINS];
    int low[HF_RIDGE_BINS], high[HF_RIDGE_BINS]; /* the second frame's bins, by the first's */
} hf_ridge;

static inline void hf_ridge_add(hf_ridge *ridge, uint8_t first, uint8_t second) {
    ridge->counts[first / HF_RIDGE_LEVELS_PER_BIN][second / HF_RIDGE_LEVELS_PER_BIN]++;
}

/* Spoils the counts. */
void hf_ridge_trace(hf_ridge *ridge);

static inline bool hf_ridge_holds(const hf_ridge *ridge, uint8_t first, uint8_t second) {
    const int bin = second / HF_RIDGE_LEVELS_PER_BIN;
    return bin >= ridge->low[first / HF_RIDGE_LEVELS_PER_BIN] &&
           bin <= ridge->high[first / HF_RIDGE_LEVELS_PER_BIN];
}

#endif
