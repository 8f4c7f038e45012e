#include "kernels/blend_bytes.h"

#include "kernels/pixel.h"

/* One copy of the loop, in which the first three are constants. */
typedef struct variant {
    hf_colour_rule rule;
    int size, count;
    bool blue_first;
    hf_rgb8 out_format;
} variant;

/* The frames' luminance blended, and their colour averaged. */
typedef struct blended {
    vf y;
    pixel own; /* HF_BY_SATURATION: B - G and R - G stand in for Cb and Cr, and there is no Y */
} blended;

HF_INLINE void prefetch(const uint8_t *from, ptrdiff_t plane_stride, bool planar) {
    hf_prefetch(from + HF_FETCH_AHEAD);
    if (planar) {
        hf_prefetch(from + plane_stride + HF_FETCH_AHEAD);
        hf_prefetch(from + 2 * plane_stride + HF_FETCH_AHEAD);
    }
}

HF_INLINE float load_planes(const uint8_t *red, ptrdiff_t plane_stride, vf rgb[3]) {
    HF_UNROLL
    for (int c = 0; c < 3; c++)
        rgb[c] = v_load_u8(red + c * plane_stride);
    return 0;
}

/* Pixels k.. of the HF_WIDEST that start at `group`. */
HF_INLINE void blend(blended *restrict to, const hf_byte_rows *rows, variant v, hf_terms terms,
                     ptrdiff_t group, int k) {
    const float *values = terms.values + (group + k) * hf_term_count(v.count);
    line luma = start_luma(values, terms.t, BYTE_UNITS);
    average colour = empty_average();
    if (v.rule == HF_BY_EXPOSURE)
        colour.total = v_set(TINY); /* black has no say */
    HF_UNROLL_FEW
    for (int i = 0; i < v.count; i++) {
        const uint8_t *from = rows->frames[i] + v.size * group;
        if (k == 0)
            prefetch(from, rows->plane_strides[i], v.size == 1);
        vf rgb[3];
        const float bias = v.size == 1 ? load_planes(from + k, rows->plane_strides[i], rgb)
                                       : v_load_rgb(from, v.size, v.blue_first, k, rgb);
        const vf red = rgb[0] - rgb[1];
        const vf blue = rgb[2] - rgb[1];
        const vf y = HF_LUMA_OF_EXCESS(red, rgb[1] - bias, blue);
        luma = add_luma(luma, values, i, y);
        if (v.rule == HF_BY_EXPOSURE) {
            const pixel p = {y, HF_TWICE_CB(red, blue), HF_TWICE_CR(red, blue)};
            colour = add_pixel(colour, p, say_by_exposure(p, HF_COLOUR, BYTE_UNITS));
        } else {
            const vf saturation = v_sqrt((blue * blue + TINY) + red * (red - blue));
            colour = add_pixel(colour, (pixel){y, blue, red}, saturation);
        }
    }
    to->y = blended_luma(luma, terms.t);
    const pixel own = mean_of(colour);
    if (v.rule == HF_BY_EXPOSURE)
        to->own.y = own.y;
    to->own.cb = own.cb;
    to->own.cr = own.cr;
}

HF_INLINE void finish(const blended *b, hf_colour_rule rule, vf rgb[3]) {
    if (rule == HF_BY_SATURATION) {
        rgb[1] = b->y - HF_RED_IN_Y * b->own.cr - HF_BLUE_IN_Y * b->own.cb;
        rgb[0] = rgb[1] + b->own.cr;
        rgb[2] = rgb[1] + b->own.cb;
        return;
    }
    const vf y = ease_into_range(b->y, b->own.y, BYTE_UNITS);
    const tint t = tint_of(b->own, BYTE_UNITS);
    const vf scale = chroma_scale(y, b->own.y, t, false, BYTE_UNITS);
    rgb[0] = y + scale * t.red;
    rgb[1] = y + scale * t.green;
    rgb[2] = y + scale * t.blue;
}

HF_INLINE void store_as(uint8_t *restrict out, hf_rgb8 format, const blended *from,
                        hf_colour_rule rule, int n) {
    for (; n > 0; n -= HF_WIDEST, out += (ptrdiff_t)HF_WIDEST * format.size) {
        hf_prefetch(out + HF_FETCH_AHEAD);
        HF_UNROLL_FEW
        for (ptrdiff_t k = 0; k < HF_WIDEST; k += LANES) {
            vf rgb[3];
            finish(from++, rule, rgb);
            const int red = hf_byte_of(0, format.blue_first);
            v_store_pixels(out + k * format.size, format.size,
                           (vf[]){rgb[red], rgb[1], rgb[2 - red], v_set(255)});
        }
    }
}

static void store(uint8_t *out, hf_rgb8 format, const blended *from, hf_colour_rule rule, int n) {
    if (rule == HF_BY_EXPOSURE)
        HF_WITH_CONSTANT_RGB8(format, store_as(out, FORMAT, from, HF_BY_EXPOSURE, n));
    else
        HF_WITH_CONSTANT_RGB8(format, store_as(out, FORMAT, from, HF_BY_SATURATION, n));
}

/* In one loop, a pixel's steps would wait on each other for longer than the CPU can look ahead. */
HF_INLINE void fuse_as(const hf_byte_rows *rows, variant v, hf_terms terms, int n) {
    for (ptrdiff_t x = 0; x < n; x += HF_SPAN) {
        const int length = hf_span_length((int)x, n);
        blended span[HF_SPAN / LANES];
        blended *to = span;
        for (ptrdiff_t group = x; group < x + length; group += HF_WIDEST) {
            HF_UNROLL_FEW
            for (int k = 0; k < HF_WIDEST; k += LANES)
                blend(to++, rows, v, terms, group, k);
        }
        store(rows->out + x * v.out_format.size, v.out_format, span, v.rule, length);
    }
}

HF_INLINE void fuse_by_count(const hf_byte_rows *rows, variant v, hf_terms terms, int n) {
    if (rows->count == USUAL_COUNT)
        fuse_as(rows, (variant){v.rule, v.size, USUAL_COUNT, v.blue_first, v.out_format}, terms, n);
    else
        fuse_as(rows, v, terms, n);
}

HF_INLINE void fuse_by(const hf_byte_rows *rows, hf_rgb8 in, hf_rgb8 out, hf_colour_rule rule,
                       hf_terms terms, int n) {
    if (in.size == 3)
        fuse_by_count(rows, (variant){rule, 3, rows->count, in.blue_first, out}, terms, n);
    else if (in.size == 4)
        fuse_by_count(rows, (variant){rule, 4, rows->count, in.blue_first, out}, terms, n);
    else
        fuse_by_count(rows, (variant){rule, 1, rows->count, false, out}, terms, n);
}

static void fuse_rgb8(const hf_byte_rows *rows, hf_rgb8 format, hf_rgb8 out_format,
                      hf_colour_rule rule, hf_terms terms, int n) {
    if (rule == HF_BY_EXPOSURE)
        fuse_by(rows, format, out_format, HF_BY_EXPOSURE, terms, n);
    else
        fuse_by(rows, format, out_format, HF_BY_SATURATION, terms, n);
}

HF_INLINE void blend_luma(blended *restrict to, const hf_byte_rows *rows, variant v, hf_affine in,
                          hf_terms terms, ptrdiff_t group, int k) {
    const float *values = terms.values + (group + k) * hf_term_count(v.count);
    line luma = start_luma(values, terms.t, SPAN_UNITS);
    average own = empty_average();
    HF_UNROLL_FEW
    for (int i = 0; i < v.count; i++) {
        const pixel p = {v_load_u8(rows->frames[i] + group + k) * in.gain + in.offset};
        luma = add_luma(luma, values, i, p.y);
        own = add_pixel(own, p, positive_say(p, HF_LUMA_ONLY));
    }
    to->y = blended_luma(luma, terms.t);
    if (v.rule == HF_BY_EXPOSURE)
        to->own.y = mean_of(own).y;
}

HF_INLINE void store_luma(uint8_t *restrict out, hf_affine map, const blended *from,
                          hf_colour_rule rule, int n) {
    for (; n > 0; n -= HF_WIDEST, out += HF_WIDEST) {
        vf samples[GROUP];
        HF_UNROLL_FEW
        for (int k = 0; k < GROUP; k++, from++) {
            const vf y = rule == HF_BY_EXPOSURE ? ease_into_range(from->y, from->own.y, SPAN_UNITS)
                                                : from->y;
            samples[k] = v_clamp(y, 0, 1) * map.gain + map.offset;
        }
        v_store_u8_group(out, samples);
    }
}

HF_INLINE void luma_as(const hf_byte_rows *rows, variant v, hf_affine in, hf_affine out,
                       hf_terms terms, int n) {
    for (ptrdiff_t x = 0; x < n; x += HF_SPAN) {
        const int length = hf_span_length((int)x, n);
        blended span[HF_SPAN / LANES];
        blended *to = span;
        for (ptrdiff_t group = x; group < x + length; group += HF_WIDEST) {
            HF_UNROLL_FEW
            for (int k = 0; k < HF_WIDEST; k += LANES)
                blend_luma(to++, rows, v, in, terms, group, k);
        }
        store_luma(rows->out + x, out, span, v.rule, length);
    }
}

static void fuse_luma(const hf_byte_rows *rows, hf_affine in, hf_affine out, hf_colour_rule rule,
                      hf_terms terms, int n) {
    if (rule == HF_BY_EXPOSURE && rows->count == USUAL_COUNT)
        luma_as(rows, (variant){HF_BY_EXPOSURE, 1, USUAL_COUNT}, in, out, terms, n);
    else if (rule == HF_BY_EXPOSURE)
        luma_as(rows, (variant){HF_BY_EXPOSURE, 1, rows->count}, in, out, terms, n);
    else if (rows->count == USUAL_COUNT)
        luma_as(rows, (variant){HF_BY_SATURATION, 1, USUAL_COUNT}, in, out, terms, n);
    else
        luma_as(rows, (variant){HF_BY_SATURATION, 1, rows->count}, in, out, terms, n);
}

const hf_blend_bytes_kernels HF_TABLE(blend_bytes) = {fuse_rgb8, fuse_luma};
