#include "kernels/detail.h"

#include "kernels/vector.h"

/* Steps of luminance between neighbouring cells. */
static const float NOISE_STEP = 0.012f; /* below this, exposure decides the weights */
static const float FAINT_STEP = 0.04f;  /* what is lost of less than this is not passed down */
static const float SOFT_STEP = 0.015f;  /* halves the stiffness */
static const float EDGE_STEP = 0.05f;   /* takes on half of what the layer above gave up */

/* Against the stiffness of a flat area. */
static const float LEAST_STIFFNESS = 0.0012f;
static const float SUBJECT_LIFT = 0.14f;
static const float SHOWS_HALOS = 0.12f; /* as a mean over 5x5 cells */

static const float LIGHT_GREY = 0.6f;
static const float MOST_GAIN = 1.2f;
static const float LIKE_LEVELS = 0.1f; /* frames nearer than this share one vote for the base */
static const float DAMPING = 0.9f;     /* undamped, a chequered error would flip and never fade */

enum { SIDES = 4 };

/* The cells of one vector, in any of a layer's grids. */
typedef struct place {
    ptrdiff_t at, stride;
} place;

/* Runs the statement that follows with `p` at each place of row y. */
#define EACH_PLACE(layer, y)                                                                       \
    for (place p = {(y) * (layer)->low.stride, (layer)->low.stride},                               \
               end = {p.at + (layer)->low.width};                                                  \
         p.at < end.at; p.at += LANES)

HF_INLINE vf get(hf_grid grid, place p) { return v_load(grid.data + p.at); }
HF_INLINE void put(hf_grid grid, place p, vf value) { v_store(grid.data + p.at, value); }

HF_INLINE place beside(place p, int side) {
    const ptrdiff_t step = side < 2 ? 1 : p.stride;
    return (place){side % 2 ? p.at + step : p.at - step, p.stride};
}

HF_INLINE void scale_all(const hf_grid *grids, int count, place p, vf factor) {
    for (int i = 0; i < count; i++)
        put(grids[i], p, get(grids[i], p) * factor);
}

HF_INLINE vf root(vf x) { return x * v_rsqrt(x); }

HF_INLINE vf mean_square_step(hf_grid grid, place p) {
    vf sum = v_set(0);
    HF_UNROLL
    for (int side = 0; side < SIDES; side++) {
        const vf step = get(grid, beside(p, side)) - get(grid, p);
        sum += step * step;
    }
    return sum * (1.0f / SIDES);
}

HF_INLINE vf sum_of_nine(hf_grid grid, place p) {
    vf sum = v_set(0);
    HF_UNROLL
    for (int row = -1; row <= 1; row++) {
        const float *middle = grid.data + p.at + row * p.stride;
        sum += v_load(middle - 1) + v_load(middle) + v_load(middle + 1);
    }
    return sum;
}

/* 1 at mid-grey, and just above 0 at black and white. */
HF_INLINE vf exposedness(vf mean) {
    const vf arch = 4 * mean * (1 - mean);
    return arch * arch + 1e-4f;
}

HF_INLINE vf usability(vf mean) { return v_clamp(20 * mean * (1 - mean) - 1, 0, 1); }

/* A frame that is all but blank still counts wherever it shows something. */
HF_INLINE vf presence(vf mean, float trust) { return v_max(usability(mean), v_set(trust)); }

static void usable(float *to, const float *means, int n) {
    for (int x = 0; x < n; x += LANES)
        v_store(to + x, usability(v_load(means + x)));
}

HF_INLINE vf clearance(hf_clearance c, vf furthest) {
    return v_min(c.share * furthest, v_set(c.most));
}

/* The fit stays among the frames' own levels, and clear of black and white if they allow. */
HF_INLINE void bound(const hf_layer *l, place p, vf middle) {
    vf below = v_set(1);
    vf above = v_set(-1);
    for (int i = 0; i < l->count; i++) {
        const vf mean = get(l->means[i], p);
        const vf offset = presence(mean, l->trust[i]) * (mean - middle);
        below = v_min(below, offset);
        above = v_max(above, offset);
    }
    const vf darkest = middle + below;
    const vf brightest = middle + above;
    put(l->lowest, p, v_max(darkest, l->firm_share * clearance(l->lighting.from_black, brightest)));
    put(l->highest, p,
        v_min(brightest, 1 - l->firm_share * clearance(l->lighting.from_white, 1 - darkest)));
}

static void weigh(const hf_layer *l, int y) {
    EACH_PLACE(l, y) {
        vf contrast = v_set(0);
        vf share_sum = contrast;
        vf vote_sum = contrast;
        vf level_sum = contrast;
        for (int i = 0; i < l->count; i++) {
            const vf mean = get(l->means[i], p);
            const vf present = presence(mean, l->trust[i]);
            const vf vote = present * exposedness(mean);
            const vf steps = present * mean_square_step(l->means[i], p);
            const vf energy = steps + NOISE_STEP * NOISE_STEP * vote + 1e-15f;
            /* A clipped cell can stand on a great step and yet hold nothing itself. */
            const vf share = energy * energy * (usability(mean) + 0.02f);
            put(l->weights[i], p, root(energy));
            put(l->scratch[i], p, share);
            contrast = v_max(contrast, steps);
            share_sum += share;
            vote_sum += vote;
            level_sum += vote * mean;
        }
        scale_all(l->scratch, l->count, p, 1 / share_sum);
        put(l->contrast, p, contrast);
        put(l->stiffness, p,
            LEAST_STIFFNESS + SOFT_STEP * SOFT_STEP / (SOFT_STEP * SOFT_STEP + contrast));
        bound(l, p, level_sum / vote_sum);
    }
}

/* An edge that gave way must stay as low at finer scales, or the difference shows as a halo. The
 * fainter texture beside it keeps its contrast. */
HF_INLINE vf kept(const hf_layer *l, place p, vf given) {
    const vf contrast = get(l->contrast, p);
    return 1 - given * contrast / (contrast + EDGE_STEP * EDGE_STEP);
}

static void smooth(const hf_layer *l, int y) {
    EACH_PLACE(l, y) {
        vf strongest = v_set(0);
        vf blended = strongest;
        for (int i = 0; i < l->count; i++) {
            const vf strength = get(l->weights[i], p);
            const vf share = sum_of_nine(l->scratch[i], p) * (1.0f / 9);
            put(l->weights[i], p, share);
            strongest = v_max(strongest, strength);
            blended += share * strength;
        }
        /* Blending loses contrast, which the gain brings back up to the strongest frame's. */
        const vf gain = v_clamp(strongest / blended, 1, MOST_GAIN);
        scale_all(l->weights, l->count, p, gain * kept(l, p, get(l->given, p)));
    }
}

HF_INLINE vf within_bounds(const hf_layer *l, place p, vf level) {
    return v_min(v_max(level, get(l->lowest, p)), get(l->highest, p));
}

HF_INLINE void put_guess(const hf_layer *l, place p, vf level) {
    const vf guess = within_bounds(l, p, level);
    put(l->low, p, guess);
    put(l->earlier, p, guess);
}

/* How many frames show about this level, so that repeats of one exposure count as one. */
HF_INLINE vf crowd(const hf_layer *l, place p, vf level) {
    vf sum = v_set(0);
    for (int i = 0; i < l->count; i++) {
        const vf mean = get(l->means[i], p);
        const vf likeness = v_max(1 - v_abs(mean - level) * (1 / LIKE_LEVELS), v_set(0));
        sum += presence(mean, l->trust[i]) * likeness;
    }
    return v_max(sum, v_set(1));
}

HF_INLINE vf mean_of_frames(const hf_layer *l, place p, bool by_exposure) {
    vf vote_sum = v_set(0);
    vf level_sum = vote_sum;
    for (int i = 0; i < l->count; i++) {
        const vf mean = get(l->means[i], p);
        vf vote = presence(mean, l->trust[i]) / crowd(l, p, mean);
        if (by_exposure)
            vote *= exposedness(mean);
        vote_sum += vote;
        level_sum += vote * mean;
    }
    return level_sum / vote_sum;
}

/* The well-exposed frames' mean dips wherever one frame hands over to the next, which a strong
 * anchor would print on the picture. The plain mean rises steadily with the scene's light. */
static void guess_base(const hf_layer *l, int y) {
    EACH_PLACE(l, y) {
        const vf well_exposed = mean_of_frames(l, p, true);
        const vf plain = mean_of_frames(l, p, false);
        const vf choice = 2 * (get(l->highest, p) - get(l->lowest, p));
        const vf to_grey = (LIGHT_GREY - plain) * choice / (1 + choice);
        put_guess(l, p,
                  well_exposed + l->lighting.equality * (plain - well_exposed) +
                      l->lighting.greying * to_grey);
    }
}

static void guess_from_above(const hf_layer *l, int y) {
    EACH_PLACE(l, y) {
        vf level = get(l->low, p);
        for (int i = 0; i < l->count; i++)
            level += get(l->weights[i], p) * (get(l->means[i], p) - get(l->scratch[i], p));
        put_guess(l, p, level);
    }
}

/* A cell of a subject has a like neighbour both across and down. Lines and specks have none, and
 * lighting them would only cost contrast. */
static void find_subjects(const hf_layer *l, int y) {
    const float thin = l->lighting.thin_step * l->lighting.thin_step;
    EACH_PLACE(l, y) {
        vf apart = v_set(0);
        for (int side = 0; side < SIDES; side += 2) {
            const vf before = get(l->low, beside(p, side)) - get(l->low, p);
            const vf after = get(l->low, beside(p, side + 1)) - get(l->low, p);
            apart += v_min(before * before, after * after);
        }
        put(l->lift, p, SUBJECT_LIFT * thin / (thin + apart));
    }
}

HF_INLINE vf anchor_at(const hf_layer *l, place p) {
    if (l->sets_tones)
        return get(l->anchor, p);
    return v_set(0);
}

HF_INLINE vf edge_mean(hf_grid grid, place p, int side) {
    return (get(grid, p) + get(grid, beside(p, side))) * 0.5f;
}

static void aim(const hf_layer *l, int y) {
    EACH_PLACE(l, y) {
        vf pull = anchor_at(l, p) * get(l->low, p);
        HF_UNROLL
        for (int side = 0; side < SIDES; side++) {
            vf wanted = v_set(0);
            for (int i = 0; i < l->count; i++) {
                const vf step = get(l->means[i], p) - get(l->means[i], beside(p, side));
                wanted += edge_mean(l->weights[i], p, side) * step;
            }
            pull += edge_mean(l->stiffness, p, side) * wanted;
        }
        put(l->pull, p, pull);
        put(l->scratch[0], p, sum_of_nine(l->stiffness, p));
    }
}

/* A cell's equation, which stays the same from sweep to sweep. The levels in its first two lines
 * are multiplied by DAMPING already. */
typedef struct equation {
    vf pull, sides[SIDES]; /* the best level is pull + the sum of sides * the neighbours */
    vf least, most, lift;  /* this share of the way into the well-lit range is then added */
    vf lowest, highest;
} equation;

_Static_assert(sizeof(equation) == HF_EQUATION_FLOATS * sizeof(vf), "the header gives its size");

HF_INLINE equation equation_at(const hf_layer *l, place p, bool sets_tones) {
    equation e = {get(l->pull, p), .lowest = get(l->lowest, p), .highest = get(l->highest, p)};
    vf total = sets_tones ? get(l->anchor, p) : v_set(0);
    HF_UNROLL
    for (int side = 0; side < SIDES; side++)
        total += e.sides[side] = edge_mean(l->stiffness, p, side);
    const vf scale = DAMPING / total;
    e.pull *= scale;
    HF_UNROLL
    for (int side = 0; side < SIDES; side++)
        e.sides[side] *= scale;
    if (sets_tones) {
        e.least = DAMPING * clearance(l->lighting.from_black, e.highest);
        e.most = DAMPING * (1 - clearance(l->lighting.from_white, 1 - e.lowest));
        e.lift = get(l->lift, p) / (get(l->lift, p) + total);
    }
    return e;
}

/* Jacobi's method, which unlike Gauss and Seidel's does not depend on the order of the rows. */
HF_INLINE void sweep(const hf_layer *l, place p, equation e, bool sets_tones) {
    vf best = e.pull;
    HF_UNROLL
    for (int side = 0; side < SIDES; side++)
        best += e.sides[side] * get(l->low, beside(p, side));
    if (sets_tones)
        best += (v_min(v_max(best, e.least), e.most) - best) * e.lift;
    const vf next =
        best + (1 - DAMPING + l->momentum) * get(l->low, p) - l->momentum * get(l->earlier, p);
    put(l->earlier, p, v_min(v_max(next, e.lowest), e.highest));
}

static void relax(const hf_layer *layer, int y) {
    const hf_layer l = *layer; /* a copy, which no store can alias */
    EACH_PLACE(&l, y) {
        const equation e = equation_at(&l, p, false);
        sweep(&l, p, e, false);
    }
}

static void tabulate(const hf_layer *l, void *table) {
    equation *e = table;
    for (int y = 0; y < l->low.height; y++)
        EACH_PLACE(l, y) *e++ = equation_at(l, p, true);
}

static void relax_tones(const hf_layer *layer, const void *table) {
    const hf_layer l = *layer;
    const equation *e = table;
    for (int y = 0; y < l.low.height; y++)
        EACH_PLACE(&l, y) sweep(&l, p, *e++, true);
}

HF_INLINE vf given_up(const hf_layer *l, place p) {
    const vf wanted = get(l->contrast, p) + FAINT_STEP * FAINT_STEP;
    const vf got = mean_square_step(l->low, p) + FAINT_STEP * FAINT_STEP;
    /* 1 - sqrt(got / wanted), in a form that is 0 for equals however rough the root is */
    return v_max(wanted - got, v_set(0)) / (wanted + root(wanted * got));
}

/* Amid texture no halo shows, so there an edge keeps its full contrast at finer scales. */
static void settle(const hf_layer *l, int y) {
    EACH_PLACE(l, y) {
        const vf flatness = sum_of_nine(l->scratch[0], p) * (1 / (9 * 9 * SHOWS_HALOS));
        const vf given = given_up(l, p) * v_min(flatness, v_set(1));
        scale_all(l->weights, l->count, p, kept(l, p, given) / kept(l, p, get(l->given, p)));
        put(l->given, p, given);
    }
}

const hf_detail_kernels HF_TABLE(detail) = {
    usable, weigh, smooth,   guess_base,  guess_from_above, find_subjects,
    aim,    relax, tabulate, relax_tones, settle,
};
