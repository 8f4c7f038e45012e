#include "kernels/formats.h"

#include "kernels/colour.h"
#include "kernels/vector.h"

/* A last, partial vector goes through a buffer of this size. */
enum { TAIL_BYTES = 4 * LANES };

HF_INLINE vf load_sample(const uint8_t *from, hdrfuse_sample sample) {
    if (sample != HDRFUSE_F32)
        return sample == HDRFUSE_U8 ? v_load_u8(from) : v_load_u16(from);
    const vf x = v_load(from);
    return v_clamp(x, 0, 1) + x * 0.0f;
}

HF_INLINE void store_sample(uint8_t *to, hdrfuse_sample sample, vf x) {
    if (sample == HDRFUSE_U8)
        v_store_u8(to, x);
    else if (sample == HDRFUSE_U16)
        v_store_u16(to, x);
    else
        v_store(to, v_clamp(x, 0, 1));
}

HF_INLINE void widen_as(float *to, const uint8_t *from, hdrfuse_sample sample, hf_affine map,
                        int n) {
    const size_t size = hf_sample_size(sample);
    for (; n >= LANES; n -= LANES, to += LANES, from += LANES * size)
        v_store(to, load_sample(from, sample) * map.gain + map.offset);
    if (n > 0) {
        uint8_t tail[TAIL_BYTES] = {0};
        memcpy(tail, from, n * size);
        v_store(to, load_sample(tail, sample) * map.gain + map.offset);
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

HF_INLINE void narrow_as(uint8_t *to, const float *from, hdrfuse_sample sample, hf_affine map,
                         int n) {
    const size_t size = hf_sample_size(sample);
    for (; n >= LANES; n -= LANES, to += LANES * size, from += LANES)
        store_sample(to, sample, v_load(from) * map.gain + map.offset);
    if (n > 0) {
        uint8_t tail[TAIL_BYTES];
        store_sample(tail, sample, v_load(from) * map.gain + map.offset);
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

HF_INLINE void rgb_at(const hf_span *span, int x, vf *red, vf *green, vf *blue) {
    const vf y = v_load(span->y + x);
    const vf cb = v_load(span->cb + x);
    const vf cr = v_load(span->cr + x);
    *red = HF_RED(y, cr);
    *green = HF_GREEN(y, cb, cr);
    *blue = HF_BLUE(y, cb);
}

static void to_rgb(hf_span *span, int n) {
    for (int x = 0; x < n; x += LANES) {
        vf rgb[3];
        rgb_at(span, x, &rgb[0], &rgb[1], &rgb[2]);
        v_store(span->y + x, rgb[0]);
        v_store(span->cb + x, rgb[1]);
        v_store(span->cr + x, rgb[2]);
    }
}

HF_INLINE void load_rgb8_vector(hf_span *to, int x, const uint8_t *from, hf_rgb8 format,
                                hf_channels channels) {
    const float unit = 1 / 255.0f;
    vf pixel[4];
    v_load_pixels(from, format.size, pixel);
    if (format.size == 4)
        v_store(to->cover + x, pixel[3] * unit);
#ifdef HF_HAS_INTEGER_LUMA
    if (channels == HF_LUMA_ONLY) {
        v_store(to->y + x,
                v_luma_thousandths(from, format.size, format.blue_first) * (unit / 1000));
        return;
    }
#endif
    const vf red = pixel[format.blue_first ? 2 : 0];
    const vf blue = pixel[format.blue_first ? 0 : 2];
    /* The scale is folded into the constants, which saves three multiplications. */
    const vf y = red * (HF_RED_IN_Y * unit) + pixel[1] * (HF_GREEN_IN_Y * unit) +
                 blue * (HF_BLUE_IN_Y * unit);
    v_store(to->y + x, y);
    if (channels == HF_COLOUR) {
        v_store(to->cb + x, HF_CB(y, blue * unit));
        v_store(to->cr + x, HF_CR(y, red * unit));
    }
}

HF_INLINE void load_rgb8_as(hf_span *to, const uint8_t *from, hf_rgb8 format, hf_channels channels,
                            int n) {
    const size_t size = format.size;
    int x = 0;
    for (; x + LANES <= n; x += LANES, from += LANES * size)
        load_rgb8_vector(to, x, from, format, channels);
    if (x < n) {
        uint8_t tail[TAIL_BYTES] = {0};
        memcpy(tail, from, (n - x) * size);
        load_rgb8_vector(to, x, tail, format, channels);
    }
}

HF_INLINE void store_rgb8_vector(uint8_t *to, const hf_span *from, int x, hf_rgb8 format) {
    vf pixel[4];
    rgb_at(from, x, &pixel[format.blue_first ? 2 : 0], &pixel[1],
           &pixel[format.blue_first ? 0 : 2]);
    pixel[3] = format.size == 4 && !from->opaque ? v_load(from->cover + x) : v_set(1);
    v_store_pixels(to, format.size,
                   (vf[]){pixel[0] * 255, pixel[1] * 255, pixel[2] * 255, pixel[3] * 255});
}

HF_INLINE void store_rgb8_as(uint8_t *to, const hf_span *from, hf_rgb8 format, int n) {
    const size_t size = format.size;
    int x = 0;
    for (; x + LANES <= n; x += LANES, to += LANES * size) {
        if (x % HF_WIDEST == 0)
            hf_prefetch(to + HF_FETCH_AHEAD);
        store_rgb8_vector(to, from, x, format);
    }
    if (x < n) {
        uint8_t tail[TAIL_BYTES];
        store_rgb8_vector(tail, from, x, format);
        memcpy(to, tail, (n - x) * size);
    }
}

/* Makes `call` with FORMAT a constant equal to `format`. */
#define WITH_CONSTANT(format, call)                                                                \
    do {                                                                                           \
        if ((format).size == 3 && !(format).blue_first) {                                          \
            const hf_rgb8 FORMAT = {3, false};                                                     \
            call;                                                                                  \
        } else if ((format).size == 3) {                                                           \
            const hf_rgb8 FORMAT = {3, true};                                                      \
            call;                                                                                  \
        } else if (!(format).blue_first) {                                                         \
            const hf_rgb8 FORMAT = {4, false};                                                     \
            call;                                                                                  \
        } else {                                                                                   \
            const hf_rgb8 FORMAT = {4, true};                                                      \
            call;                                                                                  \
        }                                                                                          \
    } while (0)

static void load_rgb8(hf_span *to, const uint8_t *from, hf_rgb8 format, hf_channels channels,
                      int n) {
    if (channels == HF_COLOUR)
        WITH_CONSTANT(format, load_rgb8_as(to, from, FORMAT, HF_COLOUR, n));
    else
        WITH_CONSTANT(format, load_rgb8_as(to, from, FORMAT, HF_LUMA_ONLY, n));
}

static void store_rgb8(uint8_t *to, const hf_span *from, hf_rgb8 format, int n) {
    WITH_CONSTANT(format, store_rgb8_as(to, from, FORMAT, n));
}

/* Compilers make good vectors of this, once n is a constant. */
HF_INLINE void add_down(uint16_t *restrict sums, const uint8_t *from, ptrdiff_t stride, int n) {
    for (int i = 0; i < n; i++) {
        uint16_t sum = 0;
        HF_UNROLL
        for (int row = 0; row < HF_CELL; row++)
            sum += from[row * stride + i];
        sums[i] = sum;
    }
}

HF_INLINE void add_cell_sums_of(float *restrict totals, const uint8_t *from, ptrdiff_t stride,
                                const float *gains, int size, int n) {
    enum { CACHE_LINE = 64, CELLS = HF_WIDEST };
    float pattern[4 * HF_WIDEST];
    for (int i = 0; i < size * HF_WIDEST; i++)
        pattern[i] = gains[i % size];
    for (; n > 0; n -= CELLS, totals += CELLS, from += (ptrdiff_t)CELLS * HF_CELL * size) {
        _Alignas(64) uint16_t sums[CELLS * HF_CELL * 4];
        if (n < CELLS) {
            memset(sums, 0, sizeof sums);
            add_down(sums, from, stride, n * HF_CELL * size);
        }
        for (int at = 0; n >= CELLS && at < CELLS * HF_CELL * size; at += CACHE_LINE) {
            HF_UNROLL
            for (int row = 0; row < HF_CELL; row++)
                hf_prefetch(from + row * stride + at + 512);
            add_down(sums + at, from + at, stride, CACHE_LINE);
        }
        /* A cell's row is `size` runs of eight bytes. */
        _Alignas(64) float runs[CELLS * 4];
        HF_UNROLL
        for (int run = 0; run < CELLS * size; run += LANES) {
            vf parts[HF_CELL];
            HF_UNROLL
            for (int k = 0, i = run * HF_CELL; k < HF_CELL; k++, i += LANES)
                parts[k] = v_load_u16(sums + i) * v_load(pattern + i % (size * HF_WIDEST));
            v_store(runs + run, v_add_eights(parts));
        }
        for (int cell = 0; cell < hf_min(n, CELLS); cell++)
            for (int i = 0; i < size; i++)
                totals[cell] += runs[cell * size + i];
    }
}

static void add_cell_sums(float *totals, const uint8_t *from, ptrdiff_t stride, const float *gains,
                          int size, int n) {
    if (size == 1)
        add_cell_sums_of(totals, from, stride, gains, 1, n);
    else if (size == 3)
        add_cell_sums_of(totals, from, stride, gains, 3, n);
    else
        add_cell_sums_of(totals, from, stride, gains, 4, n);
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
    widen,     narrow,     deinterleave,  interleave, from_rgb,  to_rgb,
    load_rgb8, store_rgb8, add_cell_sums, repeat,     add_pairs,
};
