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

static inline hf_point hf_move(const hf_motion *motion, hf_point point) {
    const double *m = motion->m;
    const double scale = 1 / (m[6] * point.x + m[7] * point.y + m[8]);
    return (hf_point){(m[0] * point.x + m[1] * point.y + m[2]) * scale,
                      (m[3] * point.x + m[4] * point.y + m[5]) * scale};
}

double hf_distance(hf_point a, hf_point b);

/* How far the point moves. */
double hf_travel(const hf_motion *motion, hf_point point);

#endif
