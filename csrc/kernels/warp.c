/* Kernels copy their arguments first, since a vector store might alias anything. */
#include "kernels/warp.h"

#include "kernels/colour.h"
#include "kernels/vector.h"

/* Keys's cubic. At half a pixel it keeps 97% of the contrast of a wave four pixels long, where the
 * more usual -0.5 keeps 88% and a linear blend 71%. */
#define SHARPNESS (-0.75f)

typedef struct weights {
    vf of[HF_TAPS];
} weights;

/* How far the first vector of a stretch lies past its second taps. */
HF_INLINE vf first_phases(hf_samples s, hf_stretch stretch) {
    return v_lanes() * s.step + (s.phase + (float)stretch.first * s.step - (float)stretch.shift);
}

HF_INLINE weights weigh(vf t) {
    const vf square = t * t, lobes = (t - square) * SHARPNESS, ease = square * (3 - 2 * t);
    const vf last = lobes * t, first = lobes - last;
    return (weights){{first, 1 - ease - last, ease - first, last}};
}

HF_INLINE vf blend(weights w, vf a, vf b, vf c, vf d) {
    return a * w.of[0] + b * w.of[1] + c * w.of[2] + d * w.of[3];
}

HF_INLINE vf least(vf a, vf b, vf c, vf d) { return v_min(v_min(a, b), v_min(c, d)); }

#define TAP(tap, channel) v_load(row[tap]->channel + from[tap] + i)
#define DOWN(channel) TAP(0, channel), TAP(1, channel), TAP(2, channel), TAP(3, channel)

static void down(hf_line *line, const hf_span *const rows[HF_TAPS], const int offsets[HF_TAPS],
                 const hf_samples *samples, const hf_stretch *stretch) {
    const hf_samples s = *samples;
    const hf_span *const row[] = {rows[0], rows[1], rows[2], rows[3]};
    const ptrdiff_t from[] = {offsets[0], offsets[1], offsets[2], offsets[3]};
    const int to = s.to + stretch->first, n = stretch->end - stretch->first;
    vf t = first_phases(s, *stretch);
    for (int i = 0; i < n; i += LANES, t += s.step * (float)LANES) {
        const weights w = weigh(t);
        if (s.first == 0)
            v_store(&line->channels[0][to + i], blend(w, DOWN(y)));
        if (s.end > 1) {
            v_store(&line->channels[1][to + i], blend(w, DOWN(cb)));
            v_store(&line->channels[2][to + i], blend(w, DOWN(cr)));
        }
        if (s.alpha)
            v_store(&line->channels[3][to + i], least(DOWN(cover)));
    }
}

HF_INLINE void down_vector(hf_line *line, int to, const uint8_t *pixel, ptrdiff_t row_stride,
                           hf_rgb8 format, bool colour, weights w) {
    const float unit = 1 / 255.0f;
    vf p[HF_TAPS][4], mixed[3];
    hf_prefetch(pixel + HF_PREFETCH_ROWS * row_stride);
    HF_UNROLL
    for (int tap = 0; tap < HF_TAPS; tap++)
        v_load_pixels(pixel + (tap - 1) * row_stride, format.size, p[tap]);
    HF_UNROLL
    for (int c = 0; c < 3; c++)
        mixed[c] = blend(w, p[0][c], p[1][c], p[2][c], p[3][c]);
    const vf red = format.blue_first ? mixed[2] : mixed[0];
    const vf blue = format.blue_first ? mixed[0] : mixed[2];
    const vf y = HF_LUMA(red, mixed[1], blue);
    v_store(&line->channels[0][to], y * unit);
    if (colour) {
        v_store(&line->channels[1][to], (blue - y) * (unit / HF_CB_IN_BLUE));
        v_store(&line->channels[2][to], (red - y) * (unit / HF_CR_IN_RED));
    }
    if (format.size == 4)
        v_store(&line->channels[3][to], least(p[0][3], p[1][3], p[2][3], p[3][3]) * unit);
}

HF_INLINE void down_pixels(hf_line *line, const uint8_t *pixel, ptrdiff_t row_stride,
                           hf_rgb8 format, hf_samples s) {
    for (hf_stretch at = hf_first_stretch(&s); at.first < s.n; at = hf_next_stretch(&s, at)) {
        const uint8_t *row = pixel + at.shift * row_stride;
        vf t = first_phases(s, at);
        for (int i = at.first; i < at.end; i += LANES, t += s.step * (float)LANES)
            down_vector(line, s.to + i, row + (ptrdiff_t)i * format.size, row_stride, format,
                        s.end > 1, weigh(t));
    }
}

static void down_rgb8(hf_line *line, const uint8_t *pixel, ptrdiff_t row_stride, hf_rgb8 format,
                      const hf_samples *samples) {
    if (format.size == 3)
        down_pixels(line, pixel, row_stride, (hf_rgb8){3, format.blue_first}, *samples);
    else
        down_pixels(line, pixel, row_stride, (hf_rgb8){4, format.blue_first}, *samples);
}

HF_INLINE vf load_plain(const uint8_t *from, hdrfuse_sample sample, int slots) {
    if (sample == HDRFUSE_U16)
        return v_load_u16(from);
    return slots == 1 ? v_load_u8(from) : v_load_even_bytes(from);
}

HF_INLINE void down_samples(float *to, const uint8_t *pixel, hf_plain_channel p,
                            hdrfuse_sample sample, int slots, hf_samples s) {
    const ptrdiff_t size = (ptrdiff_t)slots * hf_sample_size(sample), down = p.row_stride;
    for (hf_stretch at = hf_first_stretch(&s); at.first < s.n; at = hf_next_stretch(&s, at)) {
        const uint8_t *from = pixel + at.shift * down + at.first * size;
        vf t = first_phases(s, at);
        for (int i = at.first; i < at.end;
             i += LANES, from += LANES * size, t += s.step * (float)LANES) {
            hf_prefetch(from + HF_PREFETCH_ROWS * down);
            const vf value = blend(
                weigh(t), load_plain(from - down, sample, slots), load_plain(from, sample, slots),
                load_plain(from + down, sample, slots), load_plain(from + 2 * down, sample, slots));
            v_store(to + i, value * p.map.gain + p.map.offset);
        }
    }
}

static void down_plain(hf_line *line, const uint8_t *pixel, const hf_plain_channel *plane,
                       const hf_samples *samples) {
    float *to = line->channels[plane->channel] + samples->to;
    if (plane->sample == HDRFUSE_U16)
        down_samples(to, pixel, *plane, HDRFUSE_U16, 1, *samples);
    else if (plane->slots == 1)
        down_samples(to, pixel, *plane, HDRFUSE_U8, 1, *samples);
    else
        down_samples(to, pixel, *plane, HDRFUSE_U8, 2, *samples);
}

/* Stretches start anywhere, so the last vector of a very long span may not fit. */
HF_INLINE void store_within(float *channel, int at, vf x, bool fits) {
    if (fits || at + LANES <= HF_SPAN_ROOM) {
        v_store(channel + at, x);
        return;
    }
    float lanes[LANES];
    v_store(lanes, x);
    for (int i = at; i < HF_SPAN_ROOM; i++)
        channel[i] = lanes[i - at];
}

#define COLUMN(tap, channel) v_load(&line->channels[channel][from + (tap)-1])
#define ALONG(channel)                                                                             \
    COLUMN(0, channel), COLUMN(1, channel), COLUMN(2, channel), COLUMN(3, channel)

HF_INLINE void along_as(hf_span *span, const hf_line *line, int start, hf_samples s, bool luma,
                        bool chroma, bool alpha, bool fits) {
    for (hf_stretch at = hf_first_stretch(&s); at.first < s.n; at = hf_next_stretch(&s, at)) {
        vf t = first_phases(s, at);
        for (int i = at.first; i < at.end; i += LANES, t += s.step * (float)LANES) {
            const ptrdiff_t from = start + at.shift + i;
            const weights w = weigh(t);
            if (luma) /* whose lobes overshoot at edges */
                store_within(span->y, s.to + i, v_clamp(blend(w, ALONG(0)), 0, 1), fits);
            if (chroma) {
                store_within(span->cb, s.to + i, blend(w, ALONG(1)), fits);
                store_within(span->cr, s.to + i, blend(w, ALONG(2)), fits);
            }
            if (alpha)
                store_within(span->cover, s.to + i, least(ALONG(3)), fits);
        }
    }
}

static void along(hf_span *span, const hf_line *line, int from, const hf_samples *samples) {
    const hf_samples s = *samples;
    if (s.alpha || s.to + s.n > HF_SPAN)
        along_as(span, line, from, s, s.first == 0, s.end > 1, s.alpha, false);
    else if (s.first > 0)
        along_as(span, line, from, s, false, true, false, true);
    else if (s.end > 1)
        along_as(span, line, from, s, true, true, false, true);
    else
        along_as(span, line, from, s, true, false, false, true);
}

const hf_warp_kernels HF_TABLE(warp) = {down, down_rgb8, down_plain, along};
