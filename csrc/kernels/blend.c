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
            v_store(to + term_at(CONSTANT, 0), rest.start);
            v_store(to + term_at(LINEAR, 0), rest.slope);
            v_store(to + term_at(SQUARE, 0), square);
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
        v_store(to + term_at(CONSTANT, 0), v_load(upper + x));
        v_store(to + term_at(LINEAR, 0), v_load(lower + x) - v_load(upper + x));
        v_store(to + term_at(SQUARE, 0), v_set(0));
        for (int i = 0; i < count; i++) {
            v_store(to + term_at(START, i), share);
            v_store(to + term_at(SLOPE, i), v_set(0));
        }
    }
}

HF_INLINE void luma_of(float *restrict to, const hf_span *frames, int count, hf_terms terms,
                       int n) {
    HF_UNROLL_FEW
    for (ptrdiff_t x = 0; x < n; x += LANES) {
        const float *values = terms.values + x * hf_term_count(count);
        line sum = {empty_sum(), empty_sum()};
        HF_UNROLL_FEW
        for (int i = 0; i < count; i++)
            sum = add_luma(sum, values, i, v_load(frames[i].y + x));
        v_store(to + x, blended_luma(sum, values, terms.t, SPAN_UNITS));
    }
}

static void luma(hf_blended *to, const hf_span *frames, int count, hf_terms terms, int n) {
    if (count == USUAL_COUNT)
        luma_of(to->span.y, frames, USUAL_COUNT, terms, n);
    else
        luma_of(to->span.y, frames, count, terms, n);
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

HF_INLINE void colour_of(hf_blended *restrict to, const hf_span *frames, int count,
                         hf_colour_rule rule, hf_channels channels, int n) {
    for (ptrdiff_t x = 0; x < n; x += LANES) {
        average all = empty_average();
        HF_UNROLL_FEW
        for (int i = 0; i < count; i++) {
            const pixel p = {v_load(frames[i].y + x), v_load(frames[i].cb + x),
                             v_load(frames[i].cr + x)};
            all = add_pixel(all, p,
                            rule == HF_BY_EXPOSURE ? positive_say(p, channels)
                                                   : saturation(p.cb, p.cr));
        }
        const pixel own = mean_of(all);
        if (rule == HF_BY_EXPOSURE)
            v_store(to->own_y + x, own.y);
        if (channels == HF_COLOUR) {
            v_store(to->span.cb + x, own.cb);
            v_store(to->span.cr + x, own.cr);
        }
    }
}

HF_INLINE void colour_by(hf_blended *to, const hf_span *frames, int count, hf_colour_rule rule,
                         hf_channels channels, int n) {
    if (count == USUAL_COUNT)
        colour_of(to, frames, USUAL_COUNT, rule, channels, n);
    else
        colour_of(to, frames, count, rule, channels, n);
}

static void colour(hf_blended *to, const hf_span *frames, int count, hf_colour_rule rule,
                   hf_channels channels, int n) {
    if (rule == HF_BY_EXPOSURE && channels == HF_COLOUR)
        colour_by(to, frames, count, HF_BY_EXPOSURE, HF_COLOUR, n);
    else if (rule == HF_BY_EXPOSURE)
        colour_by(to, frames, count, HF_BY_EXPOSURE, HF_LUMA_ONLY, n);
    else if (channels == HF_COLOUR)
        colour_by(to, frames, count, HF_BY_SATURATION, HF_COLOUR, n);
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

const hf_blend_kernels HF_TABLE(blend) = {find_terms, exact_terms, luma,
                                          colour,     ease,        scale_chroma};
