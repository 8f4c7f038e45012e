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

enum { SIDES = 4 }; /* left, right, up, down */

enum note {
    CONTRAST,  /* the strongest frame's mean square step to the next cells */
    STIFFNESS, /* about 1 where the picture is flat; less on edges, which give way first */
    FLATNESS,  /* the sum of the stiffness around */
    KEPT,      /* the share of the weights that the layer above left */
    LOWEST,    /* the bounds of the fit */
    HIGHEST,
    FIT, /* as the even sweeps leave it, and then the odd ones */

    /* A cell's equation. Its levels are multiplied by DAMPING already. */
    PULL = FIT + 2, /* the best level is this + the sum of SIDE * the neighbours */
    SIDE,
    LIFT = SIDE + SIDES, /* this share of the way into LEAST..MOST is then added */
    LEAST,
    MOST,

    /* For each frame. */
    SHARE,
    WEIGHT /* its strength, until the shares are smoothed */
};

_Static_assert((int)SHARE == HF_COMMON_NOTES, "the header gives their count");

HF_INLINE int of_frame(enum note note, int frame) {
    return (int)note + frame * HF_NOTES_OF_A_FRAME;
}

/* The cells of one vector. It holds copies, which no store can alias. */
typedef struct place {
    hf_layer layer;
    hf_layer_row row;
    ptrdiff_t x;
} place;

/* Makes `call` with `p` at each place of the row. With the count of frames known, the loops over
 * them unroll for the usual bracket. */
#define AT_EACH_PLACE(p, call)                                                                     \
    do {                                                                                           \
        if ((p).layer.count == 3)                                                                  \
            for ((p).layer.count = 3; (p).x < (p).layer.low.width; (p).x += LANES)                 \
                (call);                                                                            \
        else                                                                                       \
            for (; (p).x < (p).layer.low.width; (p).x += LANES)                                    \
                (call);                                                                            \
    } while (0)

HF_INLINE ptrdiff_t offset_of(const place *p, int note) {
    return note * hf_note_stride(p->layer.low.width) + p->x;
}
HF_INLINE vf get(const place *p, int note) { return v_load(p->row.notes + offset_of(p, note)); }
HF_INLINE void put(const place *p, int note, vf x) {
    v_store(p->row.notes + offset_of(p, note), x);
}
HF_INLINE vf inherited(const place *p, int row) {
    return v_load(p->row.inherited + offset_of(p, row));
}

HF_INLINE float *in_grid(const place *p, hf_grid grid) {
    return grid.data + p->row.y * p->layer.low.stride + p->x;
}

HF_INLINE vf mean_of(const place *p, int frame) {
    return v_load(in_grid(p, p->layer.means[frame]));
}

/* For the steps that look at a note's neighbours. */
HF_INLINE void fill_margin(const place *p, int note) {
    hf_continue_row(p->row.notes + note * hf_note_stride(p->layer.low.width), p->layer.low.width,
                    p->layer.wrap);
}

/* Some cells, and those above and below them. */
typedef struct cross {
    const float *here, *above, *below;
} cross;

HF_INLINE cross around(const place *p, int note) {
    const ptrdiff_t at = offset_of(p, note);
    return (cross){p->row.notes + at, p->row.upper_notes + at, p->row.lower_notes + at};
}

HF_INLINE cross means_around(const place *p, int frame) {
    const float *here = in_grid(p, p->layer.means[frame]);
    return (cross){here, here - p->layer.low.stride, here + p->layer.low.stride};
}

HF_INLINE vf beside(cross c, int side) {
    return v_load(side < 2 ? c.here + (side ? 1 : -1) : side == 2 ? c.above : c.below);
}

HF_INLINE vf step_to(cross c, int side) { return beside(c, side) - v_load(c.here); }

HF_INLINE vf root(vf x) { return x * v_rsqrt(x); }

HF_INLINE vf mean_square_step(cross c) {
    vf sum = step_to(c, 0) * step_to(c, 0);
    HF_UNROLL
    for (int side = 1; side < SIDES; side++)
        sum += step_to(c, side) * step_to(c, side);
    return sum * (1.0f / SIDES);
}

HF_INLINE vf sum_of_nine(cross c) {
    return v_sum_of_three(c.above) + v_sum_of_three(c.here) + v_sum_of_three(c.below);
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
HF_INLINE void bound(const place *p, const vf presences[], vf middle) {
    const hf_layer *l = &p->layer;
    vf below = v_set(1);
    vf above = v_set(-1);
    for (int i = 0; i < l->count; i++) {
        const vf offset = presences[i] * (mean_of(p, i) - middle);
        below = v_min(below, offset);
        above = v_max(above, offset);
    }
    const vf darkest = middle + below;
    const vf brightest = middle + above;
    put(p, LOWEST, v_max(darkest, l->firm_share * clearance(l->lighting.from_black, brightest)));
    put(p, HIGHEST,
        v_min(brightest, 1 - l->firm_share * clearance(l->lighting.from_white, 1 - darkest)));
}

HF_INLINE void weigh_at(const place *p) {
    vf presences[HDRFUSE_MAX_FRAMES];
    vf shares[HDRFUSE_MAX_FRAMES];
    vf contrast = v_set(0);
    vf share_sum = contrast;
    vf vote_sum = contrast;
    vf level_sum = contrast;
    HF_UNROLL_FEW
    for (int i = 0; i < p->layer.count; i++) {
        const vf mean = mean_of(p, i);
        presences[i] = presence(mean, p->layer.trust[i]);
        const vf vote = presences[i] * exposedness(mean);
        const vf steps = presences[i] * mean_square_step(means_around(p, i));
        const vf energy = steps + (NOISE_STEP * NOISE_STEP * vote + 1e-15f);
        /* A clipped cell can stand on a great step and yet hold nothing itself. */
        shares[i] = energy * energy * (usability(mean) + 0.02f);
        put(p, of_frame(WEIGHT, i), root(energy));
        contrast = v_max(contrast, steps);
        share_sum += shares[i];
        vote_sum += vote;
        level_sum += vote * mean;
    }
    for (int i = 0; i < p->layer.count; i++)
        put(p, of_frame(SHARE, i), shares[i] * ((1.0f / 9) / share_sum));
    put(p, CONTRAST, contrast);
    put(p, STIFFNESS, LEAST_STIFFNESS + SOFT_STEP * SOFT_STEP / (SOFT_STEP * SOFT_STEP + contrast));
    bound(p, presences, level_sum / vote_sum);
}

static void weigh(const hf_layer *layer, const hf_layer_row *row) {
    place p = {*layer, *row};
    AT_EACH_PLACE(p, weigh_at(&p));
    fill_margin(&p, STIFFNESS);
    for (int i = 0; i < layer->count; i++)
        fill_margin(&p, of_frame(SHARE, i));
}

/* An edge that gave way must stay as low at finer scales, or the difference shows as a halo. The
 * fainter texture beside it keeps its contrast. */
HF_INLINE vf kept_after(const place *p, vf given) {
    const vf contrast = get(p, CONTRAST);
    return 1 - given * contrast / (contrast + EDGE_STEP * EDGE_STEP);
}

HF_INLINE void smooth_at(const place *p) {
    vf shares[HDRFUSE_MAX_FRAMES];
    vf strongest = v_set(0);
    vf blended = strongest;
    HF_UNROLL_FEW
    for (int i = 0; i < p->layer.count; i++) {
        const vf strength = get(p, of_frame(WEIGHT, i));
        shares[i] = sum_of_nine(around(p, of_frame(SHARE, i)));
        strongest = v_max(strongest, strength);
        blended += shares[i] * strength;
    }
    const vf kept = p->row.inherited ? kept_after(p, inherited(p, HF_INHERITED_GIVEN)) : v_set(1);
    /* Blending loses contrast, which the gain brings back up to the strongest frame's. */
    const vf gain = v_clamp(strongest / blended, 1, MOST_GAIN) * kept;
    for (int i = 0; i < p->layer.count; i++)
        put(p, of_frame(WEIGHT, i), shares[i] * gain);
    put(p, KEPT, kept);
}

static void smooth(const hf_layer *layer, const hf_layer_row *row) {
    place p = {*layer, *row};
    AT_EACH_PLACE(p, smooth_at(&p));
    for (int i = 0; i < layer->count; i++)
        fill_margin(&p, of_frame(WEIGHT, i));
}

HF_INLINE vf within_bounds(const place *p, vf level) {
    return v_min(v_max(level, get(p, LOWEST)), get(p, HIGHEST));
}

HF_INLINE void put_guess(const place *p, vf level) {
    const vf guess = within_bounds(p, level);
    put(p, FIT, guess);
    put(p, FIT + 1, guess);
}

/* How many frames show about this level, so that repeats of one exposure count as one. */
HF_INLINE vf crowd(const place *p, vf level) {
    vf sum = v_set(0);
    for (int i = 0; i < p->layer.count; i++) {
        const vf mean = mean_of(p, i);
        const vf likeness = v_max(1 - v_abs(mean - level) * (1 / LIKE_LEVELS), v_set(0));
        sum += presence(mean, p->layer.trust[i]) * likeness;
    }
    return v_max(sum, v_set(1));
}

HF_INLINE vf mean_of_frames(const place *p, bool by_exposure) {
    vf vote_sum = v_set(0);
    vf level_sum = vote_sum;
    for (int i = 0; i < p->layer.count; i++) {
        const vf mean = mean_of(p, i);
        vf vote = presence(mean, p->layer.trust[i]) / crowd(p, mean);
        if (by_exposure)
            vote *= exposedness(mean);
        vote_sum += vote;
        level_sum += vote * mean;
    }
    return level_sum / vote_sum;
}

/* The well-exposed frames' mean dips wherever one frame hands over to the next, which a strong
 * anchor would print on the picture. The plain mean rises steadily with the scene's light. */
static void guess_base(const hf_layer *l, const hf_layer_row *row) {
    place p = {*l, *row};
    for (; p.x < l->low.width; p.x += LANES) {
        const vf well_exposed = mean_of_frames(&p, true);
        const vf plain = mean_of_frames(&p, false);
        const vf choice = 2 * (get(&p, HIGHEST) - get(&p, LOWEST));
        const vf to_grey = (LIGHT_GREY - plain) * choice / (1 + choice);
        put_guess(&p, well_exposed + l->lighting.equality * (plain - well_exposed) +
                          l->lighting.greying * to_grey);
    }
    fill_margin(&p, FIT);
}

HF_INLINE void guess_at(const place *p) {
    vf level = inherited(p, HF_INHERITED_LOW);
    for (int i = 0; i < p->layer.count; i++)
        level +=
            get(p, of_frame(WEIGHT, i)) * (mean_of(p, i) - inherited(p, HF_INHERITED_MEANS + i));
    put_guess(p, level);
}

static void guess_from_above(const hf_layer *layer, const hf_layer_row *row) {
    place p = {*layer, *row};
    AT_EACH_PLACE(p, guess_at(&p));
    fill_margin(&p, FIT);
}

/* A free border drifts with the light's slope, where a view that goes on beyond it would not. */
HF_INLINE vf anchor_at(const place *p) {
    const hf_layer *l = &p->layer;
    const vf x = v_lanes() + (float)p->x;
    vf borders = v_set(0);
    if (!hf_wraps_x(l->wrap))
        borders += v_step(v_set(0), x) + v_step(x, v_set((float)(l->low.width - 1)));
    if (!hf_wraps_y(l->wrap))
        borders += (float)((p->row.y == 0) + (p->row.y == l->low.height - 1));
    return l->anchor + l->border_anchor * borders;
}

/* A cell of a subject has a like neighbour both across and down. Lines and specks have none, and
 * lighting them would only cost contrast. `total` is the weight of all else that holds the cell. */
HF_INLINE void light_subjects(const place *p, vf total) {
    const hf_lighting *lighting = &p->layer.lighting;
    const float thin = lighting->thin_step * lighting->thin_step;
    vf apart = v_set(0);
    for (int side = 0; side < SIDES; side += 2) {
        const vf before = step_to(around(p, FIT), side);
        const vf after = step_to(around(p, FIT), side + 1);
        apart += v_min(before * before, after * after);
    }
    const vf lift = SUBJECT_LIFT * thin / (thin + apart);
    put(p, LIFT, lift / (lift + total));
    put(p, LEAST, DAMPING * clearance(lighting->from_black, get(p, HIGHEST)));
    put(p, MOST, DAMPING * (1 - clearance(lighting->from_white, 1 - get(p, LOWEST))));
}

HF_INLINE vf edge_sum(cross c, int side) { return v_load(c.here) + beside(c, side); }

/* An edge has the mean stiffness and weights of its two cells. The halving is left to the end. */
HF_INLINE void aim_at(const place *p) {
    vf sides[SIDES];
    vf total = p->layer.sets_tones ? 2 * anchor_at(p) : v_set(0);
    vf pull = p->layer.sets_tones ? 2 * total * get(p, FIT) : total;
    HF_UNROLL
    for (int side = 0; side < SIDES; side++) {
        vf wanted = v_set(0);
        HF_UNROLL_FEW
        for (int i = 0; i < p->layer.count; i++)
            wanted +=
                edge_sum(around(p, of_frame(WEIGHT, i)), side) * step_to(means_around(p, i), side);
        total += sides[side] = edge_sum(around(p, STIFFNESS), side);
        pull -= sides[side] * wanted;
    }
    const vf scale = DAMPING / total;
    put(p, FLATNESS, sum_of_nine(around(p, STIFFNESS)));
    put(p, PULL, 0.5f * pull * scale);
    HF_UNROLL
    for (int side = 0; side < SIDES; side++)
        put(p, SIDE + side, sides[side] * scale);
    if (p->layer.sets_tones)
        light_subjects(p, 0.5f * total);
}

static void aim(const hf_layer *layer, const hf_layer_row *row) {
    place p = {*layer, *row};
    AT_EACH_PLACE(p, aim_at(&p));
    fill_margin(&p, FLATNESS);
}

/* Jacobi's method, which unlike Gauss and Seidel's does not depend on the order of the rows. */
HF_INLINE void sweep(place *p) {
    const int last = FIT + (p->row.sweeps & 1);
    const int earlier = FIT + 1 - (p->row.sweeps & 1);
    const float momentum = p->layer.momentum;
    for (p->x = 0; p->x < p->layer.low.width; p->x += LANES) {
        vf best = get(p, PULL);
        HF_UNROLL
        for (int side = 0; side < SIDES; side++)
            best += get(p, SIDE + side) * beside(around(p, last), side);
        if (p->layer.sets_tones)
            best += (v_min(v_max(best, get(p, LEAST)), get(p, MOST)) - best) * get(p, LIFT);
        best += (1 - DAMPING + momentum) * get(p, last) - momentum * get(p, earlier);
        put(p, earlier, within_bounds(p, best));
    }
    fill_margin(p, earlier);
}

static void relax(const hf_layer *layer, const hf_layer_row *row) { sweep(&(place){*layer, *row}); }

static void relax_all(const hf_layer *layer, float *notes, ptrdiff_t stride, int sweeps) {
    place p = {*layer};
    const int height = layer->low.height;
    const bool wraps = hf_wraps_y(layer->wrap);
    const float *upper = notes + (wraps ? height - 1 : 0) * stride;
    const float *beyond = notes + (wraps ? 0 : height - 1) * stride;
    for (int y = 0; y < height; y++, upper = notes, notes += stride) {
        p.row = (hf_layer_row){y, notes, upper, y + 1 < height ? notes + stride : beyond, sweeps};
        sweep(&p);
    }
}

HF_INLINE vf given_up(const place *p, cross fit) {
    const vf wanted = get(p, CONTRAST) + FAINT_STEP * FAINT_STEP;
    const vf got = mean_square_step(fit) + FAINT_STEP * FAINT_STEP;
    /* 1 - sqrt(got / wanted), in a form that is 0 for equals however rough the root is */
    return v_max(wanted - got, v_set(0)) / (wanted + root(wanted * got));
}

/* Amid texture no halo shows, so there an edge keeps its full contrast at finer scales. */
HF_INLINE void settle_at(const place *p) {
    const hf_layer *l = &p->layer;
    const cross fit = around(p, FIT + p->row.sweeps % 2);
    const vf flatness = sum_of_nine(around(p, FLATNESS)) * (1 / (9 * 9 * SHOWS_HALOS));
    const vf given = given_up(p, fit) * v_min(flatness, v_set(1));
    const vf change = kept_after(p, given) / get(p, KEPT);
    for (int i = 0; i < l->count; i++)
        v_store(in_grid(p, l->weights[i]), get(p, of_frame(WEIGHT, i)) * change);
    v_store(in_grid(p, l->low), v_load(fit.here));
    if (l->given.data)
        v_store(in_grid(p, l->given), given);
}

static void settle(const hf_layer *layer, const hf_layer_row *row) {
    place p = {*layer, *row};
    AT_EACH_PLACE(p, settle_at(&p));
}

const hf_detail_kernels HF_TABLE(detail) = {
    usable, weigh, smooth, guess_base, guess_from_above, aim, relax, relax_all, settle,
};
