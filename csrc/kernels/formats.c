#include "kernels/formats.h"

#include "kernels/colour.h"
#include "kernels/vector.h"

/* Rows go in groups of HF_WIDEST pixels. A last, partial one goes through a buffer of this size. */
enum { TAIL_BYTES = 4 * HF_WIDEST };

HF_INLINE vf load_sample(const uint8_t *from, hdrfuse_sample sample) {
    if (sample != HDRFUSE_F32)
        return sample == HDRFUSE_U8 ? v_load_u8(from) : v_load_u16(from);
    const vf x = v_load(from);
    return v_clamp(x, 0, 1) + x * 0.0f;
}

HF_INLINE void widen_group(float *to, const uint8_t *from, hdrfuse_sample sample, hf_affine map) {
    HF_UNROLL_FEW
    for (ptrdiff_t k = 0; k < HF_WIDEST; k += LANES)
        v_store(to + k,
                load_sample(from + k * hf_sample_size(sample), sample) * map.gain + map.offset);
}

HF_INLINE void widen_as(float *to, const uint8_t *from, hdrfuse_sample sample, hf_affine map,
                        int n) {
    const size_t size = hf_sample_size(sample);
    for (; n >= HF_WIDEST; n -= HF_WIDEST, to += HF_WIDEST, from += HF_WIDEST * size)
        widen_group(to, from, sample, map);
    if (n > 0) {
        uint8_t tail[TAIL_BYTES] = {0};
        memcpy(tail, from, n * size);
        widen_group(to, tail, sample, map);
    }
}

static void widen(float *to, const void *from, hdrfuse_sample sample, hf_affine map, int n) {
    if (sample == HDRFUSE_U8)
        widen_as(to, from, HDRFUSE_U8, map, n);
    else if (sample == HDRFUSE_U16)
        widen_as(to, from, HDRFUSE_U16, map, n);
    else
        widen_as(to, from, HDRFUSE_F32, map, n);
}

HF_INLINE void narrow_group(uint8_t *to, const float *from, hdrfuse_sample sample, hf_affine map) {
    vf values[GROUP];
    HF_UNROLL
    for (ptrdiff_t k = 0; k < GROUP; k++)
        values[k] = v_load(from + k * LANES) * map.gain + map.offset;
    if (sample == HDRFUSE_U8) {
        v_store_u8_group(to, values);
        return;
    }
    HF_UNROLL
    for (ptrdiff_t k = 0; k < GROUP; k++)
        if (sample == HDRFUSE_U16)
            v_store_u16(to + k * LANES * 2, values[k]);
        else
            v_store(to + k * LANES * 4, v_clamp(values[k], 0, 1));
}

HF_INLINE void narrow_as(uint8_t *to, const float *from, hdrfuse_sample sample, hf_affine map,
                         int n) {
    const size_t size = hf_sample_size(sample);
    for (; n >= HF_WIDEST; n -= HF_WIDEST, to += HF_WIDEST * size, from += HF_WIDEST) {
        hf_prefetch(to + HF_FETCH_AHEAD);
        narrow_group(to, from, sample, map);
    }
    if (n > 0) {
        uint8_t tail[TAIL_BYTES];
        narrow_group(tail, from, sample, map);
        memcpy(to, tail, n * size);
    }
}

static void narrow(void *to, const float *from, hdrfuse_sample sample, hf_affine map, int n) {
    if (sample == HDRFUSE_U8)
        narrow_as(to, from, HDRFUSE_U8, map, n);
    else if (sample == HDRFUSE_U16)
        narrow_as(to, from, HDRFUSE_U16, map, n);
    else
        narrow_as(to, from, HDRFUSE_F32, map, n);
}

/* Compilers turn these plain loops into the right shuffles once `count` is a constant. */
HF_INLINE void deinterleave_by(float *const planes[], const float *restrict pixels, int count,
                               int n) {
    for (int i = 0; i < hf_padded(n); i++)
        for (int c = 0; c < count; c++)
            planes[c][i] = pixels[i * count + c];
}

static void deinterleave(float *const planes[], const float *pixels, int count, int n) {
    if (count == 2)
        deinterleave_by(planes, pixels, 2, n);
    else if (count == 3)
        deinterleave_by(planes, pixels, 3, n);
    else
        deinterleave_by(planes, pixels, 4, n);
}

HF_INLINE void interleave_by(float *restrict pixels, const float *const planes[], int count,
                             int n) {
    for (int i = 0; i < hf_padded(n); i++)
        for (int c = 0; c < count; c++)
            pixels[i * count + c] = planes[c][i];
}

static void interleave(float *pixels, const float *const planes[], int count, int n) {
    if (count == 2)
        interleave_by(pixels, planes, 2, n);
    else if (count == 3)
        interleave_by(pixels, planes, 3, n);
    else
        interleave_by(pixels, planes, 4, n);
}

static void from_rgb(hf_span *span, int n) {
    for (int x = 0; x < n; x += LANES) {
        const vf red = v_load(span->y + x);
        const vf blue = v_load(span->cr + x);
        const vf y = HF_LUMA(red, v_load(span->cb + x), blue);
        v_store(span->y + x, y);
        v_store(span->cb + x, HF_CB(y, blue));
        v_store(span->cr + x, HF_CR(y, red));
    }
}

static void to_rgb(hf_span *span, int n) {
    for (int x = 0; x < n; x += LANES) {
        const vf y = v_load(span->y + x);
        const vf cb = v_load(span->cb + x);
        const vf cr = v_load(span->cr + x);
        v_store(span->y + x, HF_RED(y, cr));
        v_store(span->cb + x, HF_GREEN(y, cb, cr));
        v_store(span->cr + x, HF_BLUE(y, cb));
    }
}

HF_INLINE void load_rgb8_group(hf_span *restrict to, ptrdiff_t x, const uint8_t *from,
                               hf_rgb8 format, hf_channels channels) {
    const float unit = 1 / 255.0f;
    vf thousandths[GROUP];
    if (channels == HF_LUMA_ONLY)
        v_load_luma_group(from, format.size, format.blue_first, thousandths);
    HF_UNROLL_FEW
    for (int k = 0; k < HF_WIDEST; k += LANES) {
        if (format.size == 4) {
            vf pixel[4];
            v_load_pixels(from + (ptrdiff_t)4 * k, 4, pixel);
            v_store(to->cover + x + k, pixel[3] * unit);
        }
        if (channels == HF_LUMA_ONLY) {
            v_store(to->y + x + k, thousandths[k / LANES] * (unit / 1000));
            continue;
        }
        vf rgb[3];
        const float bias = v_load_rgb(from, format.size, format.blue_first, k, rgb);
        const vf red = rgb[0] - rgb[1];
        const vf blue = rgb[2] - rgb[1];
        v_store(to->y + x + k, HF_LUMA_OF_EXCESS(red, rgb[1] - bias, blue) * unit);
        v_store(to->cb + x + k, HF_TWICE_CB(red, blue) * (unit / 2));
        v_store(to->cr + x + k, HF_TWICE_CR(red, blue) * (unit / 2));
    }
}

HF_INLINE void load_rgb8_as(hf_span *to, const uint8_t *from, hf_rgb8 format, hf_channels channels,
                            int n) {
    const size_t size = format.size;
    ptrdiff_t x = 0;
    for (; x + HF_WIDEST <= n; x += HF_WIDEST, from += HF_WIDEST * size)
        load_rgb8_group(to, x, from, format, channels);
    if (x < n) {
        uint8_t tail[TAIL_BYTES] = {0};
        memcpy(tail, from, (n - x) * size);
        load_rgb8_group(to, x, tail, format, channels);
    }
}

HF_INLINE void store_rgb8_group(uint8_t *restrict to, const hf_span *from, ptrdiff_t x,
                                hf_rgb8 format) {
    HF_UNROLL_FEW
    for (ptrdiff_t k = 0; k < HF_WIDEST; k += LANES) {
        const vf y = v_load(from->y + x + k) * 255;
        const vf cb = v_load(from->cb + x + k);
        const vf cr = v_load(from->cr + x + k);
        vf pixel[4];
        pixel[hf_byte_of(0, format.blue_first)] = y + 255 * HF_CR_IN_RED * cr;
        pixel[1] = y + 255 * HF_CB_IN_GREEN * cb + 255 * HF_CR_IN_GREEN * cr;
        pixel[hf_byte_of(2, format.blue_first)] = y + 255 * HF_CB_IN_BLUE * cb;
        pixel[3] =
            (format.size == 4 && !from->opaque ? v_load(from->cover + x + k) : v_set(1)) * 255;
        v_store_pixels(to + k * format.size, format.size, pixel);
    }
}

HF_INLINE void store_rgb8_as(uint8_t *to, const hf_span *from, hf_rgb8 format, int n) {
    const size_t size = format.size;
    ptrdiff_t x = 0;
    for (; x + HF_WIDEST <= n; x += HF_WIDEST, to += HF_WIDEST * size) {
        hf_prefetch(to + HF_FETCH_AHEAD);
        store_rgb8_group(to, from, x, format);
    }
    if (x < n) {
        uint8_t tail[TAIL_BYTES];
        store_rgb8_group(tail, from, x, format);
        memcpy(to, tail, (n - x) * size);
    }
}

static void load_rgb8(hf_span *to, const uint8_t *from, hf_rgb8 format, hf_channels channels,
                      int n) {
    if (channels == HF_COLOUR)
        HF_WITH_CONSTANT_RGB8(format, load_rgb8_as(to, from, FORMAT, HF_COLOUR, n));
    else
        HF_WITH_CONSTANT_RGB8(format, load_rgb8_as(to, from, FORMAT, HF_LUMA_ONLY, n));
}

static void store_rgb8(uint8_t *to, const hf_span *from, hf_rgb8 format, int n) {
    HF_WITH_CONSTANT_RGB8(format, store_rgb8_as(to, from, FORMAT, n));
}

static void widen_halved(float *restrict to, const uint8_t *upper, const uint8_t *lower,
                         hf_affine map, int n) {
    for (ptrdiff_t i = 0; i < n; i++) {
        /* Compilers make better vectors of this than of four bytes. */
        uint16_t a;
        uint16_t b;
        memcpy(&a, upper + 2 * i, sizeof a);
        memcpy(&b, lower + 2 * i, sizeof b);
        const uint16_t sum = (a & 0xFF) + (a >> 8) + (b & 0xFF) + (b >> 8);
        to[i] = (float)sum * (map.gain / 4) + map.offset;
    }
}

static void repeat(float *restrict to, const float *restrict from, int n) {
    for (ptrdiff_t i = 0; i < hf_padded(n) / 2; i++)
        to[2 * i] = to[2 * i + 1] = from[i];
}

static void add_pairs(float *to, const float *from, int n) {
    for (ptrdiff_t i = 0; i < n; i += LANES)
        v_store(to + i, v_add_pairs(v_load(from + 2 * i), v_load(from + 2 * i + LANES)));
}

const hf_formats_kernels HF_TABLE(formats) = {
    widen,     narrow,     deinterleave, interleave, from_rgb,  to_rgb,
    load_rgb8, store_rgb8, widen_halved, repeat,     add_pairs,
};
