#include "bracket/joint_histogram.h"

#include <math.h>

enum { LAST = HF_JOINT_BINS - 1, HALF_WIDTH = 3 };

/* The best score of a rising path to each bin. A bin scores the root of its count, so that a large
 * flat subject cannot outweigh a long ridge. */
static void score_paths(float scores[HF_JOINT_BINS][HF_JOINT_BINS]) {
    for (int a = 0; a <= LAST; a++)
        for (int b = 0; b <= LAST; b++) {
            const float from_a = a ? scores[a - 1][b] : 0;
            const float from_b = b ? scores[a][b - 1] : 0;
            scores[a][b] = sqrtf(scores[a][b]) + (from_a > from_b ? from_a : from_b);
        }
}

static void widen_at(hf_joint_histogram *joint, int a, int b) {
    for (int near = hf_max(a - HALF_WIDTH, 0); near <= hf_min(a + HALF_WIDTH, LAST); near++) {
        joint->low[near] = hf_min(joint->low[near], b - HALF_WIDTH);
        joint->high[near] = hf_max(joint->high[near], b + HALF_WIDTH);
    }
}

void hf_joint_trace(hf_joint_histogram *joint) {
    score_paths(joint->counts);
    for (int a = 0; a <= LAST; a++)
        joint->low[a] = LAST;
    for (int a = LAST, b = LAST; a >= 0 && b >= 0;) {
        widen_at(joint, a, b);
        const float from_a = a ? joint->counts[a - 1][b] : -1;
        const float from_b = b ? joint->counts[a][b - 1] : -1;
        if (from_a > from_b || (from_a == from_b && a > b))
            a--;
        else
            b--;
    }
}
