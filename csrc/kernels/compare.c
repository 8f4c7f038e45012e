#include "kernels/compare.h"

#include "kernels/vector_curve.h"

/* Shares of a colour's own saturation. */
static const float BENDING = 0.2f;
static const float BLEACHING = 0.6f;

static const float HOLDING_BACK = 0.22f; /* of a channel's level */
static const float NEAR = 0.7f;          /* the ratio from which one level is near another */

/* Vignetting, flare and local tone mapping change wide areas by a gain, over a pedestal. */
static const float MOST_GAIN = 0.08f;
static const float FLARE = 0.03f;

/* Resampling spreads a highlight's light into the cells beside it. Where it is
 * clipped, its contrast does not tell how much. */
static const float HALO = 8 / 255.0f;

static const float CURVE_ERROR =
    0.01f; /* the share of the level by which still frames may differ */

static const float MOST_LENIENT = 4.5f / 255; /* leniency allows no more than this */
static const float CLEAR_DEFICIT = 8 / 255.0f;
static const float STRAY_SHADING = 20 / 255.0f; /* a difference that counts for a quarter */

/* Adds one vector of pixels to the sums, with squares in place of the variances. */
HF_INLINE void add_pixels(vf sums[HF_STATISTICS], const hf_compared *anchor,
                          const hf_compared *frame, float white, int row, int x) {
    const hf_span *a = &anchor->rows[row], *b = &frame->rows[row];
    const vf shared = (a->opaque ? v_set(1) : v_load(a->cover + x)) *
                      (b->opaque ? v_set(1) : v_load(b->cover + x));
    vf known[3], own[3], level[3], difference[3], blind = v_set(0);
    v_span_rgb(a, x, known);
    v_span_rgb(b, x, own);
    /* The scale is short for frames far apart, so add how far they are to either side of its end.
     */
    const vf known_past = known[1] - anchor->top, own_past = own[1] - frame->top;
    const vf beyond = v_max(v_min(own_past, -known_past), v_set(0)) -
                      v_max(v_min(known_past, -own_past), v_set(0));
    HF_UNROLL
    for (int c = 0; c < 3; c++) {
        const vf clipped = 1 - v_unclipped(known[c], white);
        level[c] = v_follow_roughly(&anchor->curves[c], known[c]);
        difference[c] = (v_follow_roughly(&frame->curves[c], own[c]) - level[c] + beyond) * shared;
        blind = v_max(blind, clipped);
        sums[HF_DIFFERENCE + c] += difference[c];
        sums[HF_LEVEL + c] += level[c];
    }
    const vf change = HF_LUMA(difference[0], difference[1], difference[2]),
             luma = HF_LUMA(level[0], level[1], level[2]);
    sums[HF_MISMATCH] += change * change;
    sums[HF_CONTRAST] += luma * luma;
    sums[HF_BLIND] += blind;
    sums[HF_SHARED] += shared;
}

HF_INLINE vf variance(vf mean_square, const vf rgb[3]) {
    const vf mean = HF_LUMA(rgb[0], rgb[1], rgb[2]);
    return v_max(mean_square - mean * mean, v_set(0));
}

static void compare(float *const to[HF_STATISTICS], const hf_compared *anchor,
                    const hf_compared *frame, float anchor_white, int n) {
    for (int cell = 0; cell < n; cell += LANES) {
        vf sums[2][HF_STATISTICS] = {0}, means[HF_STATISTICS];
        for (int half = 0; half < 2; half++)
            for (int row = 0; row < 2; row++)
                add_pixels(sums[half], anchor, frame, anchor_white, row, 2 * cell + half * LANES);
        HF_UNROLL
        for (int i = 0; i < HF_STATISTICS; i++)
            means[i] = v_add_pairs(sums[0][i], sums[1][i]) * 0.25f;
        const vf *d = means + HF_DIFFERENCE, *level = means + HF_LEVEL;
        means[HF_MISMATCH] = variance(means[HF_MISMATCH], d);
        means[HF_DEFICIT] =
            v_clamp(HF_LUMA(d[0], d[1], d[2]) / (HF_LUMA(level[0], level[1], level[2]) + FLARE),
                    -MOST_GAIN, MOST_GAIN);
        means[HF_CONTRAST] = variance(means[HF_CONTRAST], means + HF_LEVEL);
        HF_UNROLL
        for (int i = 0; i < HF_STATISTICS; i++)
            v_store(to[i] + cell, means[i]);
    }
}

HF_INLINE vf strongest_of(const vf rgb[3]) { return v_max(v_max(rgb[0], rgb[1]), rgb[2]); }

/* The share of a colour's saturation that may be lost in the brighter frame. It grows as the
 * strongest channel nears the top of the scale, and is whole once a second channel is there too. */
HF_INLINE vf bleaching(const vf level[3], const vf own[3], vf blind, float top) {
    const vf second = v_max(v_min(own[0], own[1]), v_min(v_max(own[0], own[1]), own[2]));
    const vf paired = v_clamp((second / (strongest_of(own) + 1e-3f) - NEAR) * 5, 0, 1);
    const vf near_top = v_clamp((strongest_of(level) * (1 / (top + 1e-6f)) - NEAR) * 5, 0, 1);
    return (BLEACHING + (1 - BLEACHING) * paired) * v_max(blind, near_top);
}

/* Cameras treat strong colours in ways that no curve predicts. They bend the weak channels, bleach
 * them near white, and hold them back once another clips. */
static void excuse(const hf_grid *s, hf_grid gain, const hf_grid *blind_nearby, float top,
                   int row) {
    for (ptrdiff_t at = row * s->stride; at < row * s->stride + s->width; at += LANES) {
        vf level[3], own[3], rest[3];
        HF_UNROLL
        for (int c = 0; c < 3; c++) {
            level[c] = v_load(s[HF_LEVEL + c].data + at);
            own[c] = level[c] + v_load(s[HF_DIFFERENCE + c].data + at);
        }
        const vf blind = v_load(s[HF_BLIND].data + at), lost = bleaching(level, own, blind, top);
        HF_UNROLL
        for (int c = 0; c < 3; c++) {
            const vf weakness = strongest_of(level) - level[c];
            const vf colour =
                BENDING * weakness + lost * v_max(weakness, strongest_of(own) - own[c]);
            const vf wide = v_load(gain.data + at) * (level[c] + FLARE);
            const vf least = v_min(wide, v_set(0)) - colour;
            const vf most = v_max(wide, v_set(0)) + colour + HOLDING_BACK * blind * level[c];
            rest[c] = own[c] - level[c] - v_min(v_max(own[c] - level[c], least), most);
        }
        float *mismatch = s[HF_MISMATCH].data + at;
        vf square =
            v_load(mismatch) + HF_LUMA(rest[0] * rest[0], rest[1] * rest[1], rest[2] * rest[2]);
        if (blind_nearby)
            square -=
                HALO * HALO * v_clamp(4 * v_load(blind_nearby->data + at), 0, 1) * (1 - blind);
        v_store(mismatch, v_max(square, v_set(0)));
        v_store(s[HF_DEFICIT].data + at, -v_min(v_min(rest[0], rest[1]), rest[2]));
    }
}

HF_INLINE vf luma_at(const hf_grid *rgb, ptrdiff_t at) {
    return HF_LUMA(v_load(rgb[0].data + at), v_load(rgb[1].data + at), v_load(rgb[2].data + at));
}

HF_INLINE vf root(vf x) { return x * v_rsqrt(x + 1e-20f); }

/* The limits keep one wild cell from outweighing those around it. */
static void weigh(const hf_evidence *evidence, int row) {
    const hf_evidence e = *evidence;
    const hf_grid *s = e.statistics;
    for (ptrdiff_t at = row * s->stride; at < row * s->stride + s->width; at += LANES) {
        const vf level = luma_at(s + HF_LEVEL, at), contrast = v_load(s[HF_CONTRAST].data + at);
        const vf noise = v_follow_roughly(e.noise, level), error = CURVE_ERROR * level;
        const vf allowed =
            root(noise * noise + e.misalignment * e.misalignment * contrast + error * error);
        const vf scale = 1 / v_max(allowed, v_min(allowed * e.leniency, v_set(MOST_LENIENT)));
        const vf mismatch = v_min(root(v_load(s[HF_MISMATCH].data + at)) * scale, v_set(12));
        const vf most = v_min(mismatch, v_set(6));
        v_store(e.mismatch.data + at, mismatch);
        v_store(e.drift.data + at,
                v_min(v_max(luma_at(s + HF_DIFFERENCE, at) * scale, -most), most));
        v_store(e.occlusion.data + at, v_load(e.occlusion.data + at) *
                                           v_load(s[HF_DEFICIT].data + at) /
                                           (e.leniency * (CLEAR_DEFICIT + 0.5f * root(contrast))));
    }
}

HF_INLINE void add_shading(const hf_shading_fit *f, int x, int y, vf *sum, vf *total) {
    const hf_grid *s = f->statistics;
    const ptrdiff_t at = y * s->stride + x;
    const vf slope = v_follow_roughly(f->slope, v_load(s[HF_LEVEL + f->channel].data + at));
    const vf difference = v_load(s[HF_DIFFERENCE + f->channel].data + at);
    const vf doubt = 1 + (difference * difference + 2 * v_load(s[HF_MISMATCH].data + at)) *
                             (1 / (STRAY_SHADING * STRAY_SHADING));
    const vf share = slope * slope / (slope * slope + (f->least_slope * f->least_slope + 1e-12f));
    vf weight = v_load(s[HF_SHARED].data + at) * slope * share * share / (doubt * doubt);
    if (f->keep)
        weight *= v_load(f->keep->data + at);
    *sum += weight * difference;
    *total += weight * slope;
}

static void fit_shading(const hf_shading_fit *fit, int row) {
    enum { SIDE = 4, BLOCK = SIDE * LANES };
    const hf_grid *s = fit->statistics;
    for (int left = 0; left < s->width; left += BLOCK) {
        const int n = hf_min(BLOCK, s->width - left);
        _Alignas(64) float columns[2][BLOCK];
        for (int x = 0; x < n; x += LANES) {
            vf sum = v_set(0), total = sum;
            for (int y = row * SIDE; y < hf_min((row + 1) * SIDE, s->height); y++)
                add_shading(fit, left + x, y, &sum, &total);
            v_store(columns[0] + x, sum);
            v_store(columns[1] + x, total);
        }
        for (int i = 0; i < 2; i++) {
            vf parts[SIDE] = {0};
            memcpy(parts, columns[i], n * sizeof(float));
            v_store(hf_row(i ? fit->weights : fit->sums, row) + left / SIDE,
                    v_add_pairs(v_add_pairs(parts[0], parts[1]), v_add_pairs(parts[2], parts[3])));
        }
    }
}

const hf_compare_kernels HF_TABLE(compare) = {compare, excuse, weigh, fit_shading};
