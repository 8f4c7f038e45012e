/* Lucas-Kanade tracking of one patch, with a gain and an offset of its own. */
#include <math.h>

#include "align/match.h"

enum { REACH = 2, ITERATIONS = 5 };

/* The features of hf_align_kernels.moments: those of patch A, then of patch B. */
enum { A, A_X, A_Y, B, B_X, B_Y };

static const double SETTLED = 0.1;           /* a step this short is the last, in pixels */
static const double LEAST_CORRELATION = 0.5; /* of the two patches' gradients */
static const double HOPELESS = 0.35;         /* that correlation, once a step has been taken */
static const double LEAST_GRADIENT = 0.3 / 255;
static const double BEST_ERROR = 0.1; /* no patch is trusted further than this, in pixels */
static const double EDGE_LEAK = 0.02; /* the share of a straight edge's energy that lies along it */

typedef struct tensor {
    double xx, xy, yy;
} tensor;

/* What is left of two patches' moments once gain and offset have explained what they can. */
typedef struct comparison {
    tensor slope;       /* of the mean patch's gradients */
    tensor shared;      /* one patch's gradients times the other's, which leaves out their noise */
    hf_point pull;      /* the gradients times the difference */
    double variance;    /* of the difference, per pixel */
    double correlation; /* of the gradients */
    double gradient;    /* the stronger patch's root mean square */
} comparison;

static hf_point move_in_level(const hf_motion *motion, int level, double x, double y) {
    return hf_to_level(hf_move(motion, hf_from_level((hf_point){x, y}, level)), level);
}

/* Reads all of the frame that a patch with this centre can reach, and places the patch in that. */
static bool read_area(const hf_view *view, int level, const hf_motion *motion, hf_point centre,
                      const hf_window *patch, hf_window *area, hf_placement *at) {
    const hf_point to = move_in_level(motion, level, centre.x, centre.y);
    const hf_point east = move_in_level(motion, level, centre.x + 1, centre.y);
    const hf_point south = move_in_level(motion, level, centre.x, centre.y + 1);
    const double middle[2] = {to.x, to.y};
    const double right[2] = {east.x - to.x, east.y - to.y},
                 down[2] = {south.x - to.x, south.y - to.y};
    const double half_width = (patch->width - 1) / 2.0, half_height = (patch->height - 1) / 2.0;
    int first[2], size[2];
    for (int axis = 0; axis < 2; axis++) {
        const double radius =
            half_width * fabs(right[axis]) + half_height * fabs(down[axis]) + REACH;
        if (!(2 * radius + 3 < HF_WINDOW_SIDE && fabs(middle[axis]) < 2 * HDRFUSE_MAX_SIDE))
            return false;
        first[axis] = (int)floor(middle[axis] - radius);
        size[axis] = (int)floor(middle[axis] + radius) + 2 - first[axis];
        at->origin[axis] = (float)(middle[axis] - first[axis] - half_width * right[axis] -
                                   half_height * down[axis]);
        at->right[axis] = (float)right[axis];
        at->down[axis] = (float)down[axis];
    }
    area->left = first[0];
    area->top = first[1];
    area->width = size[0];
    area->height = size[1];
    hf_view_window(view, level, area);
    return true;
}

/* The moment of feature i with feature j, each averaged over both patches. */
static double of_means(double m[HF_MOMENTS][HF_MOMENTS], int i, int j) {
    return (m[i][j] + m[i][j + B] + m[i + B][j] + m[i + B][j + B]) / 4;
}

/* The moment of feature i, averaged over both patches, with their difference. */
static double with_difference(double m[HF_MOMENTS][HF_MOMENTS], int i) {
    return (m[i][A] - m[i][B] + m[i + B][A] - m[i + B][B]) / 2;
}

/* Regresses the difference on the mean patch, for the gain, and on its gradients. */
static comparison compare(const hf_align_kernels *kernels, const hf_window *a, const hf_window *b) {
    double m[HF_MOMENTS][HF_MOMENTS];
    kernels->moments(m, a, b);
    const double pixels = (a->width - 2) * (a->height - 2);
    const double energy = of_means(m, A, A) + 1e-12, gain = with_difference(m, A) / energy;
    const double x = of_means(m, A, A_X), y = of_means(m, A, A_Y);
    const double slopes_a = m[A_X][A_X] + m[A_Y][A_Y], slopes_b = m[B_X][B_X] + m[B_Y][B_Y];
    return (comparison){
        .slope = {of_means(m, A_X, A_X) - x * x / energy, of_means(m, A_X, A_Y) - x * y / energy,
                  of_means(m, A_Y, A_Y) - y * y / energy},
        .shared = {m[A_X][B_X], (m[A_X][B_Y] + m[A_Y][B_X]) / 2, m[A_Y][B_Y]},
        .pull = {with_difference(m, A_X) - gain * x, with_difference(m, A_Y) - gain * y},
        .variance = (m[A][A] - 2 * m[A][B] + m[B][B] - gain * gain * energy) / pixels,
        .correlation = (m[A_X][B_X] + m[A_Y][B_Y]) / sqrt(fmax(slopes_a * slopes_b, 1e-24)),
        .gradient = sqrt(fmax(slopes_a, slopes_b) / pixels),
    };
}

/* Damped, so that the patch does not slide along an edge. */
static hf_point solve_step(const comparison *c) {
    const double damping = EDGE_LEAK / 2 * (c->slope.xx + c->slope.yy) + 1e-12;
    const double xx = c->slope.xx + damping, xy = c->slope.xy, yy = c->slope.yy + damping;
    const double determinant = xx * yy - xy * xy;
    return (hf_point){(yy * c->pull.x - xy * c->pull.y) / determinant,
                      (xx * c->pull.y - xy * c->pull.x) / determinant};
}

/* BEST_ERROR^2 over the variance of the position, which is BEST_ERROR^2 + noise / energy. */
static double precision(double energy, double noise) {
    const double signal = fmax(energy, 0) * BEST_ERROR * BEST_ERROR;
    return signal / (signal + noise);
}

static void weigh(const comparison *c, hf_match *match) {
    const tensor *t = &c->shared;
    const double mean = (t->xx + t->yy) / 2, gap = hypot((t->xx - t->yy) / 2, t->xy);
    const double angle = atan2(2 * t->xy, t->xx - t->yy) / 2;
    /* Neighbouring differences are not independent: about eight pixels make one sample. */
    const double noise = 8 * fmax(c->variance, 0) + 1e-9;
    match->normal = (hf_point){cos(angle), sin(angle)};
    match->across = precision(mean + gap, noise);
    match->along = precision(mean - gap - EDGE_LEAK * (mean + gap), noise);
}

/* Slides the placement until the patch fits there, and tells by how much. */
static hf_outcome converge(const hf_align_kernels *kernels, const hf_window *patch,
                           const hf_window *area, hf_placement at, hf_point *shift, comparison *c) {
    hf_window seen;
    seen.width = patch->width;
    seen.height = patch->height;
    for (int i = 0; i < ITERATIONS; i++) {
        kernels->resample(&seen, area, &at);
        *c = compare(kernels, patch, &seen);
        if (isnan(c->variance))
            return HF_PATCH_BLANK;
        const hf_point step = solve_step(c);
        *shift = (hf_point){shift->x + step.x, shift->y + step.y};
        if (!(fabs(shift->x) <= REACH && fabs(shift->y) <= REACH))
            break;
        if (step.x * step.x + step.y * step.y < SETTLED * SETTLED) {
            if (c->correlation > LEAST_CORRELATION)
                return HF_PATCH_FOUND;
            break;
        }
        if (i > 0 && c->correlation < HOPELESS)
            break;
        at.origin[0] += (float)step.x;
        at.origin[1] += (float)step.y;
    }
    return c->gradient > LEAST_GRADIENT ? HF_PATCH_LOST : HF_PATCH_BLANK;
}

hf_match hf_track_patch(const hf_pair *pair, int level, bool wide, hf_point site,
                        const hf_motion *guess) {
    hf_window patch, area;
    hf_placement at;
    patch.width = (wide ? 2 : 1) * HF_TRACK_SIDE + 2;
    patch.height = HF_TRACK_SIDE + 2;
    const hf_point centre = hf_view_patch(&pair->anchor, level, site, &patch);
    hf_match match = {HF_PATCH_BLANK, hf_from_level(centre, level)};
    if (!read_area(&pair->frame, level, guess, centre, &patch, &area, &at))
        return match;

    hf_point shift = {0, 0};
    comparison c;
    match.outcome = converge(pair->frame.pyramid->kernels, &patch, &area, at, &shift, &c);
    if (match.outcome == HF_PATCH_FOUND) {
        const hf_point to = move_in_level(guess, level, centre.x, centre.y);
        match.to = hf_from_level((hf_point){to.x + shift.x, to.y + shift.y}, level);
        weigh(&c, &match);
    }
    return match;
}
