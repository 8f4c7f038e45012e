/* All that depends on how far the preview is reduced. */
#ifndef HF_REPAIR_TUNING_H
#define HF_REPAIR_TUNING_H

#include <stdbool.h>

typedef struct hf_flow_tuning {
    /* Of the finest level. Fine detail aliases in a reduced picture, which makes its tiles jitter,
     * so it is held stiffer. At an eighth, the tiles are so wide that a stiff flow would lag behind
     * a bend. */
    float stiffness;
    int row_step, rounds;
    float coarse_stiffness; /* of the other levels */
    float least_flow;       /* that is worth resampling for, in pixels of the preview */
    float pixel; /* what stands for a pixel of an unreduced preview in the other limits */
} hf_flow_tuning;

typedef struct hf_ghost_tuning {
    /* Whether light past the end of the shared scale is always compared. A reduced pixel that is
     * partly clipped also lies there, which only a short scale need risk. */
    bool looks_past;
    /* The share of the local contrast by which still frames may differ. A reduced pixel is a mean
     * of unlike values, which each frame's curve bends in its own way. */
    float misalignment;
    /* Dropping a brighter frame leaves its anchor's noise, which a reduced picture hides. In
     * shadows that is worse than a faint ghost, so a core there must be stronger by this share. */
    float shadow_reserve;
    /* In cells. Those of the coarsest preview are so wide that a ghost grows in more and shorter
     * steps, and gets less of a border. */
    int growth_radius, growth_steps, margin, fade;
} hf_ghost_tuning;

typedef struct hf_tuning {
    hf_flow_tuning flow;
    hf_ghost_tuning ghosts;
} hf_tuning;

/* `reduction` is the pixels of the frames, each way, to one of the preview: 1, 2, 4 or 8. */
static inline const hf_tuning *hf_tuning_for(int reduction) {
    static const hf_tuning TUNINGS[] = {
        [1] = {{1, 1, 1, 1, 0.03f, 1}, {true, 0.22f, 0, 4, 2, 1, 2}},
        [2] = {{4, 1, 1, 2, 0.042f, 0.7071f}, {false, 0.24f, 0, 4, 2, 1, 2}},
        [4] = {{16, 2, 1, 4, 0.06f, 0.5f}, {false, 0.28f, 1.4f, 4, 2, 1, 2}},
        [8] = {{3, 1, 2, 8, 0.03f, 0.3536f}, {false, 0.36f, 1.4f, 2, 4, 0, 1}},
    };
    return &TUNINGS[reduction];
}

#endif
