#include "kernels/blend.h"

#include "kernels/pixel.h"

HF_INLINE line line_down(const float *cells, ptrdiff_t stride, int k) {
    const vf above = v_enlarge(cells, k);
    return (line){above, v_enlarge(cells + stride, k) - above};
}

HF_INLINE void terms_of(float *restrict to, const hf_luma_maps *maps, int count, ptrdiff_t cell,
                        int n) {
    const ptrdiff_t stride = maps->low.stride;
    for (; n > 0; n -= HF_WIDEST, cell += HF_WIDEST / HF_CELL) {
        HF_UNROLL_FEW
        for (int k = 0; k < HF_WIDEST; k += LANES, to += hf_term_count(count) * LANES) {
            line rest = line_down(maps->low.data + cell, stride, k);
            vf square = v_set(0);
            HF_UNROLL_FEW
            for (int i = 0; i < count; i++) {
                const line weight = line_down(maps->weights[i].data + cell, stride, k);
                const line mean = line_down(maps->means[i].data + cell, stride, k);
                v_store(to + term_at(START, i), weight.start);
                v_store(to + term_at(SLOPE, i), weight.slope);
                rest.start -= weight.start * mean.start;
                rest.slope = rest.slope - weight.start * mean.slope - weight.slope * mean.start;
                square -= weight.slope * mean.slope;
            }
            v_store(to + term_at(CONSTANT, 0), rest.start * BYTE_UNITS.y);
            v_store(to + term_at(LINEAR, 0), rest.slope * BYTE_UNITS.y);
            v_store(to + term_at(SQUARE, 0), square * BYTE_UNITS.y);
        }
    }
}

static void find_terms(float *to, const hf_luma_maps *maps, int count, int column, int row, int n) {
    const ptrdiff_t cell = row * maps->low.stride + column;
    if (count == USUAL_COUNT)
        terms_of(to, maps, USUAL_COUNT, cell, n);
    else
        terms_of(to, maps, count, cell, n);
}

static void exact_terms(float *to, const float *upper, const float *lower, int count, int n) {
    const vf share = v_set(1 / (float)count);
    for (ptrdiff_t x = 0; x < hf_padded(n); x += LANES, to += hf_term_count(count) * LANES) {
        v_store(to + term_at(CONSTANT, 0), v_load(upper + x) * BYTE_UNITS.y);
        v_store(to + term_at(LINEAR, 0), (v_load(lower + x) - v_load(upper + x)) * BYTE_UNITS.y);
        v_store(to + term_at(SQUARE, 0), v_set(0));
        for (int i = 0; i < count; i++) {
            v_store(to + term_at(START, i), share);
            v_store(to + term_at(SLOPE, i), v_set(0));
        }
    }
}

/* The distance of (R, G, B) from the grey axis, up to a factor. Its square is a quadratic form in
 * Cb and Cr, since Y moves a colour along that axis. */
HF_INLINE vf saturation(vf cb, vf cr) {
    const float cb_sum = HF_CB_IN_GREEN + HF_CB_IN_BLUE;
    const float cr_sum = HF_CR_IN_GREEN + HF_CR_IN_RED;
    const float cb_cb =
        HF_CB_IN_GREEN * HF_CB_IN_GREEN + HF_CB_IN_BLUE * HF_CB_IN_BLUE - cb_sum * cb_sum / 3;
    const float cr_cr =
        HF_CR_IN_GREEN * HF_CR_IN_GREEN + HF_CR_IN_RED * HF_CR_IN_RED - cr_sum * cr_sum / 3;
    const float cb_cr = 2 * (HF_CB_IN_GREEN * HF_CR_IN_GREEN - cb_sum * cr_sum / 3);
    return v_sqrt((cb * cb + TINY) + cr * (cb * (cb_cr / cb_cb) + cr * (cr_cr / cb_cb)));
}

/* One copy of the loop. */
typedef struct variant {
    hf_colour_rule rule;
    bool luma;
    hf_channels channels;
    int count;
} variant;

HF_INLINE void blend_as(hf_blended *restrict to, const hf_span *frames, variant v, hf_terms terms,
                        int n) {
    for (ptrdiff_t x = 0; x < n; x += LANES) {
        const float *values = v.luma ? terms.values + x * hf_term_count(v.count) : NULL;
        line luma = v.luma ? start_luma(values, terms.t, SPAN_UNITS) : (line){0};
        average all = empty_average();
        HF_UNROLL_FEW
        for (int i = 0; i < v.count; i++) {
            const pixel p = {v_load(frames[i].y + x), v_load(frames[i].cb + x),
                             v_load(frames[i].cr + x)};
            if (v.luma)
                luma = add_luma(luma, values, i, p.y);
            all = add_pixel(all, p,
                            v.rule == HF_BY_EXPOSURE ? positive_say(p, v.channels)
                                                     : saturation(p.cb, p.cr));
        }
        const pixel own = mean_of(all);
        if (v.luma)
            v_store(to->span.y + x, blended_luma(luma, terms.t));
        if (v.rule == HF_BY_EXPOSURE)
            v_store(to->own_y + x, own.y);
        if (v.channels == HF_COLOUR) {
            v_store(to->span.cb + x, own.cb);
            v_store(to->span.cr + x, own.cr);
        }
    }
}

HF_INLINE void blend_by(hf_blended *to, const hf_span *frames, variant v, hf_terms terms, int n) {
    if (v.rule == HF_BY_EXPOSURE && v.count == USUAL_COUNT)
        blend_as(to, frames, (variant){HF_BY_EXPOSURE, v.luma, v.channels, USUAL_COUNT}, terms, n);
    else if (v.rule == HF_BY_EXPOSURE)
        blend_as(to, frames, (variant){HF_BY_EXPOSURE, v.luma, v.channels, v.count}, terms, n);
    else if (v.count == USUAL_COUNT)
        blend_as(to, frames, (variant){HF_BY_SATURATION, v.luma, v.channels, USUAL_COUNT}, terms,
                 n);
    else
        blend_as(to, frames, (variant){HF_BY_SATURATION, v.luma, v.channels, v.count}, terms, n);
}

static void blend(hf_blended *to, const hf_span *frames, int count, hf_colour_rule rule,
                  hf_channels channels, hf_terms terms, int n) {
    if (!terms.values)
        blend_by(to, frames, (variant){rule, false, HF_COLOUR, count}, terms, n);
    else if (channels == HF_COLOUR)
        blend_by(to, frames, (variant){rule, true, HF_COLOUR, count}, terms, n);
    else
        blend_by(to, frames, (variant){rule, true, HF_LUMA_ONLY, count}, terms, n);
}

static void ease(hf_blended *blended, int n) {
    float *y = blended->span.y;
    for (ptrdiff_t x = 0; x < n; x += LANES)
        v_store(y + x, ease_into_range(v_load(y + x), v_load(blended->own_y + x), SPAN_UNITS));
}

static void scale_chroma(hf_blended *blended, int n) {
    hf_span *span = &blended->span;
    for (ptrdiff_t x = 0; x < n; x += LANES) {
        const pixel own = {v_load(blended->own_y + x), v_load(span->cb + x), v_load(span->cr + x)};
        const vf scale =
            chroma_scale(v_load(span->y + x), own.y, tint_of(own, SPAN_UNITS), true, SPAN_UNITS);
        v_store(span->cb + x, own.cb * scale);
        v_store(span->cr + x, own.cr * scale);
    }
}

const hf_blend_kernels HF_TABLE(blend) = {find_terms, exact_terms, blend, ease, scale_chroma};
