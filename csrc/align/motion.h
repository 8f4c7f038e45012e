/* Homographies between two frames, in full-size pixels whose centres are whole. */
#ifndef HF_ALIGN_MOTION_H
#define HF_ALIGN_MOTION_H

typedef struct hf_point {
    double x, y;
} hf_point;

typedef struct hf_motion {
    double m[9]; /* row-major */
} hf_motion;

hf_motion hf_no_motion(void);

/* `first`, then `second`; scaled so that the last element is 1. */
hf_motion hf_compose(const hf_motion *first, const hf_motion *second);

/* The motion back, up to scale. */
hf_motion hf_invert(const hf_motion *motion);

hf_point hf_move(const hf_motion *motion, hf_point point);

double hf_distance(hf_point a, hf_point b);

/* How far the point moves. */
double hf_travel(const hf_motion *motion, hf_point point);

#endif
