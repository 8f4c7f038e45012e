/* With positions p and q measured from the centre in half-diagonals, a homography is
 *
 *     q - p = t + roll (-y, x) + scale (x, y) + stretch (x, -y) + shear (y, x) - q (tilt . p)
 *
 * which is linear in its eight terms. The simpler motions use only the first few, so one Cholesky
 * factor of the normal equations solves all of them and tells what each term explains. */
#include "align/fit.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum { TERMS = 8, TRIALS = 128, FULL_ROUNDS = 6, CHOOSING_ROUNDS = 2 };

/* The terms that no motion, shift, roll, similarity and homography use. */
static const int MODELS[] = {0, 2, 3, 4, TERMS};
/* What a hand does, as a standard deviation of each term. It decides where the patches cannot. */
static const double USUAL[TERMS] = {1, 1, 0.1, 0.03, 0.005, 0.005, 0.03, 0.03};
static const double TERM_PRICE = 6;  /* the variances that a term must explain to be used */
static const double MOST_TURN = 0.3; /* roll in radians and change of scale, as a vector's length */

typedef struct problem {
    const hf_matches *matches;
    hf_point centre;
    double radius; /* half the diagonal */
    double tolerance;
} problem;

typedef struct equations {
    double matrix[TERMS][TERMS]; /* the lower triangle */
    double right[TERMS];
    double weight;  /* the number of constraints, in effect */
    double squares; /* their weighted sum of squared misfits, in pixels */
} equations;

static hf_point minus(hf_point a, hf_point b) { return (hf_point){a.x - b.x, a.y - b.y}; }

static hf_point complex_product(hf_point a, hf_point b) {
    return (hf_point){a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x};
}

static double squared_misfit(const hf_match *match, hf_point predicted) {
    const hf_point miss = minus(match->to, predicted), n = match->normal;
    const double across = miss.x * n.x + miss.y * n.y, along = miss.y * n.x - miss.x * n.y;
    return match->across * across * across + match->along * along * along;
}

double hf_misfit(const hf_match *match, const hf_motion *motion) {
    return sqrt(squared_misfit(match, hf_move(motion, match->from)));
}

/* Matches near the border count for more, since subjects keep to the middle. About 1 on average. */
static double prominence(const problem *p, const hf_match *match) {
    const double x = match->from.x / p->centre.x - 1, y = match->from.y / p->centre.y - 1;
    return 0.2 + 1.6 * (x * x > y * y ? x * x : y * y);
}

/* ---- A start, by consensus ------------------------------------------------------------------- */

/* The similarity that takes a to a_to and b to b_to; only a shift if that would turn too far. */
static hf_motion through(hf_point a, hf_point a_to, hf_point b, hf_point b_to) {
    const hf_point span = minus(b, a);
    const double length = span.x * span.x + span.y * span.y;
    hf_point turn =
        complex_product(minus(b_to, a_to), (hf_point){span.x / length, -span.y / length});
    if (!(hypot(turn.x - 1, turn.y) < MOST_TURN))
        turn = (hf_point){1, 0};
    const hf_point shift = minus(a_to, complex_product(turn, a));
    return (hf_motion){{turn.x, -turn.y, shift.x, turn.y, turn.x, shift.y, 0, 0, 1}};
}

/* The share of matches that miss. */
static double disagreement(const problem *p, const hf_motion *motion) {
    double sum = 0, total = 0;
    for (int i = 0; i < p->matches->found; i++) {
        const hf_match *match = &p->matches->patches[i];
        const double weight = prominence(p, match);
        const double square = squared_misfit(match, hf_move(motion, match->from));
        sum += weight * square / (square + p->tolerance * p->tolerance / 2);
        total += weight;
    }
    return sum / total;
}

static const hf_match *draw(const hf_matches *matches, uint32_t *seed) {
    *seed = *seed * 1664525u + 1013904223u;
    return &matches->patches[(*seed >> 16) % (uint32_t)matches->found];
}

static hf_motion find_consensus(const problem *p, const hf_motion *guess) {
    hf_motion best = *guess;
    double least = disagreement(p, guess);
    uint32_t seed = 1;
    /* Once nearly all agree, no other consensus is left to find. */
    for (int trial = 0; trial < TRIALS && least > 0.15; trial++) {
        const hf_match *a = draw(p->matches, &seed), *b = draw(p->matches, &seed);
        const hf_motion change =
            through(hf_move(guess, a->from), a->to, hf_move(guess, b->from), b->to);
        const hf_motion motion = hf_compose(guess, &change);
        const double cost = disagreement(p, &motion);
        if (cost < least) {
            least = cost;
            best = motion;
        }
    }
    return best;
}

/* ---- Reweighted least squares ---------------------------------------------------------------- */

static int compare_doubles(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* The misfit that a share of the matches stay below. */
static double misfit_quantile(const hf_matches *matches, const hf_motion *motion, double share) {
    double misfits[HF_MAX_SITES];
    for (int i = 0; i < matches->found; i++)
        misfits[i] = fmin(hf_misfit(&matches->patches[i], motion), INFINITY); /* not NaN */
    qsort(misfits, (size_t)matches->found, sizeof *misfits, compare_doubles);
    return misfits[(int)(matches->found * share)];
}

/* Asks that the match be met in direction n. */
static void constrain(equations *e, const problem *p, const hf_match *match, hf_point n,
                      double weight) {
    const double x = (match->from.x - p->centre.x) / p->radius;
    const double y = (match->from.y - p->centre.y) / p->radius;
    const double q =
        ((match->to.x - p->centre.x) * n.x + (match->to.y - p->centre.y) * n.y) / p->radius;
    const double radial = n.x * x + n.y * y;
    const double row[TERMS] = {
        n.x, n.y, n.y * x - n.x * y, radial, n.x * x - n.y * y, n.x * y + n.y * x, -q * x, -q * y};
    for (int i = 0; i < TERMS; i++) {
        for (int j = 0; j <= i; j++)
            e->matrix[i][j] += weight * row[i] * row[j];
        e->right[i] += weight * row[i] * (q - radial);
    }
}

static equations gather(const problem *p, const hf_motion *motion) {
    /* The median would lie between two groups of matches, and the fit would settle there too. */
    const double typical = misfit_quantile(p->matches, motion, 0.3);
    const double cutoff = fmin(fmax(4 * typical, p->tolerance / 4), 1.25 * p->tolerance);
    equations e = {{{0}}, {0}, 0, 0};
    for (int i = 0; i < p->matches->found; i++) {
        const hf_match *match = &p->matches->patches[i];
        const hf_point n = match->normal;
        const double misfit = hf_misfit(match, motion);
        const double root = 1 / (1 + misfit * misfit / (cutoff * cutoff)); /* Geman-McClure */
        const double trust = root * root, weight = trust * prominence(p, match);
        constrain(&e, p, match, n, weight * match->across);
        constrain(&e, p, match, (hf_point){-n.y, n.x}, weight * match->along);
        e.weight += trust * (match->along > 0 ? 2 : 1);
        e.squares += trust * misfit * misfit;
    }
    return e;
}

/* Replaces the matrix by its Cholesky factor L, and the right side by L^-1 times it. */
static void factorise(equations *e) {
    for (int i = 0; i < TERMS; i++) {
        for (int j = 0; j <= i; j++) {
            double sum = e->matrix[i][j];
            for (int k = 0; k < j; k++)
                sum -= e->matrix[i][k] * e->matrix[j][k];
            e->matrix[i][j] = i == j ? sqrt(fmax(sum, 1e-30)) : sum / e->matrix[j][j];
        }
        for (int k = 0; k < i; k++)
            e->right[i] -= e->matrix[i][k] * e->right[k];
        e->right[i] /= e->matrix[i][i];
    }
}

static int choose_terms(const equations *e, double variance) {
    int chosen = 0;
    double best = 0;
    for (size_t model = 0; model < sizeof MODELS / sizeof *MODELS; model++) {
        const int terms = MODELS[model];
        double gain = 0;
        for (int i = 0; i < terms; i++)
            gain += e->right[i] * e->right[i] / variance - TERM_PRICE;
        if (gain > best && (terms <= 2 || e->weight >= 2 * terms)) {
            best = gain;
            chosen = terms;
        }
    }
    return chosen;
}

static hf_motion solve(const problem *p, const equations *e, int terms) {
    double t[TERMS] = {0};
    for (int i = terms - 1; i >= 0; i--) {
        t[i] = e->right[i];
        for (int k = i + 1; k < terms; k++)
            t[i] -= e->matrix[k][i] * t[k];
        t[i] /= e->matrix[i][i];
    }
    const double r = p->radius;
    const hf_motion centre = {{1, 0, -p->centre.x, 0, 1, -p->centre.y, 0, 0, 1}};
    const hf_motion back = {{1, 0, p->centre.x, 0, 1, p->centre.y, 0, 0, 1}};
    const hf_motion centred = {{1 + t[3] + t[4], t[5] - t[2], t[0] * r, t[5] + t[2],
                                1 + t[3] - t[4], t[1] * r, t[6] / r, t[7] / r, 1}};
    const hf_motion moved = hf_compose(&centre, &centred);
    return hf_compose(&moved, &back);
}

/* A standard deviation in pixels as a variance in half-diagonals. */
static double variance_of(const problem *p, double deviation) {
    return pow(deviation / p->radius, 2);
}

static void improve(const problem *p, bool all_terms, hf_fit *fit) {
    equations e = gather(p, &fit->motion);
    /* The weights hide about half of the misfit, and patches are never perfect. */
    const double deviation = sqrt(2 * e.squares / fmax(e.weight - 4, 1));
    const double variance = variance_of(p, deviation) + variance_of(p, p->tolerance / 25);
    for (int i = 0; i < TERMS; i++)
        e.matrix[i][i] += variance / (USUAL[i] * USUAL[i]);
    factorise(&e);
    fit->motion = solve(p, &e, all_terms ? TERMS : choose_terms(&e, variance));

    /* The first four terms are judged whichever were used, so that fits can be compared. */
    double looseness = 0;
    for (int i = 0; i < 4; i++)
        looseness += 1 / (e.matrix[i][i] * e.matrix[i][i]);
    fit->error = p->radius * sqrt(variance * looseness);
}

/* Whether no corner of the frame moved by enough to change the matches' weights. */
static bool is_settled(const problem *p, const hf_motion *before, const hf_motion *after) {
    for (int i = 0; i < 4; i++) {
        const hf_point corner = {i & 1 ? 2 * p->centre.x : 0, i & 2 ? 2 * p->centre.y : 0};
        if (!(hf_distance(hf_move(before, corner), hf_move(after, corner)) < p->tolerance / 50))
            return false;
    }
    return true;
}

hf_fit hf_fit_motion(const hf_matches *matches, const hf_pyramid *anchor, const hf_motion *guess,
                     double tolerance) {
    const hf_point centre = {(anchor->width - 1) / 2.0, (anchor->height - 1) / 2.0};
    const problem p = {matches, centre, hypot(centre.x, centre.y), tolerance};
    hf_fit fit = {.motion = *guess, .scatter = INFINITY, .error = INFINITY};
    if (matches->found == 0)
        return fit;
    fit.motion = find_consensus(&p, guess);
    /* A motion that starts simple disowns the very matches that would ask for more terms. */
    for (int i = 0; i < FULL_ROUNDS; i++) {
        const hf_motion before = fit.motion;
        improve(&p, true, &fit);
        if (is_settled(&p, &before, &fit.motion))
            break;
    }
    for (int i = 0; i < CHOOSING_ROUNDS; i++)
        improve(&p, false, &fit);
    fit.scatter = misfit_quantile(matches, &fit.motion, 0.5);
    return fit;
}
