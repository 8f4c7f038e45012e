/* Tells the pixels that stood still between two frames from those that moved.
 *
 * More light never gives a lower level, so in the frames' joint histogram the still pixels form a
 * ridge that rises from black to white. A moving subject lands off it. */
#ifndef HF_BRACKET_JOINT_HISTOGRAM_H
#define HF_BRACKET_JOINT_HISTOGRAM_H

#include "runtime/common.h"

enum { HF_JOINT_BINS = 64, HF_JOINT_LEVELS_PER_BIN = 256 / HF_JOINT_BINS };

/* Zero it, add the pixels, trace it, and then ask. */
typedef struct hf_joint_histogram {
    float counts[HF_JOINT_BINS][HF_JOINT_BINS];
    int low[HF_JOINT_BINS], high[HF_JOINT_BINS]; /* the second frame's bins, by the first's */
} hf_joint_histogram;

static inline void hf_joint_add(hf_joint_histogram *joint, uint8_t first, uint8_t second) {
    joint->counts[first / HF_JOINT_LEVELS_PER_BIN][second / HF_JOINT_LEVELS_PER_BIN]++;
}

/* Spoils the counts. */
void hf_joint_trace(hf_joint_histogram *joint);

static inline bool hf_joint_is_still(const hf_joint_histogram *joint, uint8_t first,
                                     uint8_t second) {
    const int bin = second / HF_JOINT_LEVELS_PER_BIN;
    return bin >= joint->low[first / HF_JOINT_LEVELS_PER_BIN] &&
           bin <= joint->high[first / HF_JOINT_LEVELS_PER_BIN];
}

#endif
