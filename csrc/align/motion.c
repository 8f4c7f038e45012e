#include "align/motion.h"

#include <math.h>

hf_motion hf_no_motion(void) { return (hf_motion){{1, 0, 0, 0, 1, 0, 0, 0, 1}}; }

hf_motion hf_compose(const hf_motion *first, const hf_motion *second) {
    hf_motion product = {{0}};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            for (int k = 0; k < 3; k++)
                product.m[3 * row + column] += second->m[3 * row + k] * first->m[3 * k + column];
    for (int i = 0; i < 9; i++)
        product.m[i] /= product.m[8];
    return product;
}

hf_motion hf_invert(const hf_motion *motion) {
    const double *m = motion->m;
    hf_motion adjugate;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++) {
            const int a = 3 * ((column + 1) % 3), b = 3 * ((column + 2) % 3);
            const int i = (row + 1) % 3, j = (row + 2) % 3;
            adjugate.m[3 * row + column] = m[a + i] * m[b + j] - m[a + j] * m[b + i];
        }
    return adjugate;
}

double hf_distance(hf_point a, hf_point b) { return hypot(a.x - b.x, a.y - b.y); }

double hf_travel(const hf_motion *motion, hf_point point) {
    return hf_distance(point, hf_move(motion, point));
}
