#include "kernels/blend.h"

#include "kernels/colour.h"
#include "kernels/vector.h"

/* With the count known, the loop over frames unrolls for the usual bracket. */
enum { USUAL_COUNT = 3 };

/* Keeps a quotient finite without being seen in any sample. */
static const float TINY = 1e-20f;

static const float CLIPPED = 0.97f;      /* a channel this high no longer tells the hue */
static const float NOISE_CHROMA = 0.02f; /* less than this is no reason to prefer a frame */

typedef struct line {
    vf start, slope;
} line;

enum { CONSTANT, LINEAR, SQUARE, START, SLOPE };

/* `frame` is 0 for the terms that belong to none. */
HF_INLINE ptrdiff_t term_at(int term, int frame) {
    return (term + 2 * (ptrdiff_t)frame) * HF_WIDEST;
}

HF_INLINE line line_down(const float *cells, ptrdiff_t stride, int k) {
    const vf above = v_enlarge(cells, k);
    return (line){above, v_enlarge(cells + stride, k) - above};
}

HF_INLINE void terms_of(float *restrict to, const hf_luma_maps *maps, int count, ptrdiff_t cell,
                        int n) {
    const ptrdiff_t stride = maps->low.stride;
    for (; n > 0;
         n -= HF_WIDEST, cell += HF_WIDEST / HF_CELL, to += hf_term_count(count) * HF_WIDEST) {
        HF_UNROLL_FEW
        for (int k = 0; k < HF_WIDEST; k += LANES) {
            line rest = line_down(maps->low.data + cell, stride, k);
            vf square = v_set(0);
            HF_UNROLL_FEW
            for (int i = 0; i < count; i++) {
                const line weight = line_down(maps->weights[i].data + cell, stride, k);
                const line mean = line_down(maps->means[i].data + cell, stride, k);
                v_store(to + term_at(START, i) + k, weight.start);
                v_store(to + term_at(SLOPE, i) + k, weight.slope);
                rest.start -= weight.start * mean.start;
                rest.slope = rest.slope - weight.start * mean.slope - weight.slope * mean.start;
                square -= weight.slope * mean.slope;
            }
            v_store(to + term_at(CONSTANT, 0) + k, rest.start);
            v_store(to + term_at(LINEAR, 0) + k, rest.slope);
            v_store(to + term_at(SQUARE, 0) + k, square);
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

static void even_terms(float *to, int count, int n) {
    memset(to, 0, hf_padded(n) * hf_term_count(count) * sizeof *to);
    for (; n > 0; n -= HF_WIDEST, to += hf_term_count(count) * HF_WIDEST)
        for (int i = 0; i < count; i++)
            for (int k = 0; k < HF_WIDEST; k++)
                to[term_at(START, i) + k] = 1 / (float)count;
}

typedef enum input { SPANS, GREY_SPANS, THREE_BYTES, FOUR_BYTES } input;

/* One copy of the blend. The fields down to `rule` are constants in it. */
typedef struct blending {
    input input;
    int count;
    bool luma, colour; /* what to work out */
    hf_colour_rule rule;
    const hf_span *spans;
    const uint8_t *const *bytes;
    bool blue_first;
    hf_terms terms;
} blending;

/* Bytes keep the scale that they come in, and their `cb` and `cr` start as B - G and R - G, since
 * each conversion is cheaper after the frames are averaged. */
typedef struct pixel {
    vf y, cb, cr;
} pixel;

HF_INLINE bool is_bytes(blending b) { return b.input >= THREE_BYTES; }
HF_INLINE float luma_unit(blending b) { return is_bytes(b) ? 255 : 1; }
HF_INLINE float chroma_unit(blending b) { return is_bytes(b) ? 2 * 255 : 1; }

HF_INLINE pixel pixel_at(blending b, int i, ptrdiff_t group, int k) {
    if (!is_bytes(b)) {
        const hf_span *span = &b.spans[i];
        return (pixel){v_load(span->y + group + k), v_load(span->cb + group + k),
                       v_load(span->cr + group + k)};
    }
    const int size = b.input == THREE_BYTES ? 3 : 4;
    const uint8_t *from = b.bytes[i] + size * group;
    if (k == 0)
        hf_prefetch(from + HF_FETCH_AHEAD);
    vf rgb[3];
    const float bias = v_load_rgb(from, size, b.blue_first, k, rgb);
    const vf red = rgb[0] - rgb[1];
    const vf blue = rgb[2] - rgb[1];
    return (pixel){HF_LUMA_OF_EXCESS(red, rgb[1] - bias, blue), blue, red};
}

HF_INLINE pixel with_chroma(blending b, pixel p) {
    if (!is_bytes(b))
        return p;
    return (pixel){p.y, HF_TWICE_CB(p.cr, p.cb), HF_TWICE_CR(p.cr, p.cb)};
}

/* The squared distance of (R, G, B) from the grey axis, up to a factor. It is a quadratic form in
 * Cb and Cr, since Y moves a colour along that axis. */
HF_INLINE vf squared_saturation(blending b, vf cb, vf cr) {
    if (is_bytes(b))
        return (cb * cb + TINY) + cr * (cr - cb);
    const float cb_sum = HF_CB_IN_GREEN + HF_CB_IN_BLUE;
    const float cr_sum = HF_CR_IN_GREEN + HF_CR_IN_RED;
    const float cb_cb =
        HF_CB_IN_GREEN * HF_CB_IN_GREEN + HF_CB_IN_BLUE * HF_CB_IN_BLUE - cb_sum * cb_sum / 3;
    const float cr_cr =
        HF_CR_IN_GREEN * HF_CR_IN_GREEN + HF_CR_IN_RED * HF_CR_IN_RED - cr_sum * cr_sum / 3;
    const float cb_cr = 2 * (HF_CB_IN_GREEN * HF_CR_IN_GREEN - cb_sum * cr_sum / 3);
    return (cb * cb + TINY) + cr * (cb * (cb_cr / cb_cb) + cr * (cr_cr / cb_cb));
}

HF_INLINE vf say_by_exposure(blending b, pixel p) {
    const float white = luma_unit(b);
    const float unit = chroma_unit(b);
    const float noise = NOISE_CHROMA * unit;
    vf room = CLIPPED * white - p.y;
    vf colourfulness = v_set(noise * noise);
    if (b.input != GREY_SPANS) {
        room -= 1.5f * white / unit * v_max(p.cb, p.cr); /* about CLIPPED - max(R, G, B) */
        colourfulness = p.cb * p.cb + (p.cr * p.cr + colourfulness);
    }
    return p.y * v_max(room, v_set(0.002f * white)) * colourfulness +
           1e-12f * white * white * unit * unit;
}

/* Pixels k.. of the HF_WIDEST that start at `group`. */
HF_INLINE void blend_vector(hf_blended *restrict to, blending b, ptrdiff_t group, int k) {
    const float *terms = b.luma ? b.terms.values + group * hf_term_count(b.count) + k : NULL;
    const bool by_exposure = b.rule == HF_BY_EXPOSURE;
    /* Adding to a negative zero changes nothing, so the compiler drops each first addition. */
    const vf none = v_set(-0.0f);
    line luma = {none, none};
    pixel sum = {none, none, none};
    vf total = none;
    HF_UNROLL_FEW
    for (int i = 0; i < b.count; i++) {
        pixel p = pixel_at(b, i, group, k);
        if (b.luma) {
            luma.start += p.y * v_load(terms + term_at(START, i));
            luma.slope += p.y * v_load(terms + term_at(SLOPE, i));
        }
        if (b.colour) {
            p = by_exposure ? with_chroma(b, p) : p;
            const vf weight =
                by_exposure ? say_by_exposure(b, p) : v_sqrt(squared_saturation(b, p.cb, p.cr));
            total += weight;
            sum = (pixel){sum.y + weight * p.y, sum.cb + weight * p.cb, sum.cr + weight * p.cr};
        }
    }
    if (b.luma) {
        const float t = b.terms.t;
        const vf rise = v_load(terms + term_at(LINEAR, 0)) + t * v_load(terms + term_at(SQUARE, 0));
        const vf rest = v_load(terms + term_at(CONSTANT, 0)) + t * rise;
        v_store(to->span.y + group + k, rest + (luma.start + t * luma.slope) * (1 / luma_unit(b)));
    }
    if (b.colour) {
        sum = by_exposure ? sum : with_chroma(b, sum);
        const vf scale = (1 / chroma_unit(b)) / total;
        if (b.input != GREY_SPANS) {
            v_store(to->span.cb + group + k, sum.cb * scale);
            v_store(to->span.cr + group + k, sum.cr * scale);
        }
        if (by_exposure)
            v_store(to->own_y + group + k, sum.y * scale * (chroma_unit(b) / luma_unit(b)));
    }
}

HF_INLINE void blend_span(hf_blended *restrict to, blending b, int n) {
    for (ptrdiff_t group = 0; group < n; group += HF_WIDEST) {
        HF_UNROLL_FEW
        for (int k = 0; k < HF_WIDEST; k += LANES)
            blend_vector(to, b, group, k);
    }
}

HF_INLINE void with_constant_count(hf_blended *to, blending b, int n) {
    if (b.count == USUAL_COUNT) {
        b.count = USUAL_COUNT;
        blend_span(to, b, n);
    } else {
        blend_span(to, b, n);
    }
}

HF_INLINE void with_constant_rule(hf_blended *to, blending b, int n) {
    if (b.rule == HF_BY_SATURATION) {
        b.rule = HF_BY_SATURATION;
        with_constant_count(to, b, n);
    } else {
        b.rule = HF_BY_EXPOSURE;
        with_constant_count(to, b, n);
    }
}

static void luma(hf_blended *to, const hf_span *frames, int count, hf_terms terms, int n) {
    with_constant_count(to, (blending){SPANS, count, .luma = true, .spans = frames, .terms = terms},
                        n);
}

static void colour(hf_blended *to, const hf_span *frames, int count, hf_colour_rule rule,
                   hf_channels channels, int n) {
    if (channels == HF_COLOUR)
        with_constant_rule(to, (blending){SPANS, count, false, true, rule, frames}, n);
    else if (rule == HF_BY_EXPOSURE)
        with_constant_count(to, (blending){GREY_SPANS, count, false, true, HF_BY_EXPOSURE, frames},
                            n);
}

static void from_rgb8(hf_blended *to, const uint8_t *const frames[], hf_rgb8 format, int count,
                      hf_colour_rule rule, hf_terms terms, int n) {
    blending b = {THREE_BYTES, count, true, true, rule, NULL, frames, format.blue_first, terms};
    if (format.size == 3) {
        with_constant_rule(to, b, n);
    } else {
        b.input = FOUR_BYTES;
        with_constant_rule(to, b, n);
    }
}

const hf_blend_kernels HF_TABLE(blend) = {find_terms, even_terms, luma, colour, from_rgb8};
