/* What is worked out once for a size and settings. */
#ifndef HF_API_PLAN_H
#define HF_API_PLAN_H

#include <stdatomic.h>

#include "solve/solver.h"

struct hdrfuse_plan {
    int width, height, count;
    hdrfuse_settings settings; /* with the method and lam decided, and `exact` if it must be */
    hf_solver cell_solver, pixel_solver; /* zeroed where no call can need them */
    hf_arena tables;

    /* One call at a time borrows the scratch memory. Any other makes its own and never waits. */
    hf_arena scratch;
    atomic_flag scratch_taken;
    atomic_size_t scratch_size; /* as the last call left it */
};

#endif
