/* Kernels copy their arguments first, since a vector store might alias anything. */
#include "kernels/warp.h"

#include "colour.h"
#include "kernels/vector.h"

/* Keys's cubic. At half a pixel it keeps 97% of the contrast of a wave four pixels long, where the
 * more usual -0.5 keeps 88% and a linear blend 71%. */
#define SHARPNESS (-0.75f)

typedef struct weights {
    vf of[HF_TAPS];
} weights;

HF_INLINE weights weigh(const hf_tap_run *run, int i) {
    const vf t = (v_lanes() + (float)i) * run->step + run->phase, rest = 1 - t;
    const vf lobes = t * rest * SHARPNESS, first = lobes * rest, last = lobes * t;
    const vf ease = t * t * (3 - 2 * t);
    return (weights){{first, 1 - ease - last, ease - first, last}};
}

HF_INLINE vf blend(weights w, vf a, vf b, vf c, vf d) {
    return a * w.of[0] + b * w.of[1] + c * w.of[2] + d * w.of[3];
}

HF_INLINE vf least(vf a, vf b, vf c, vf d) { return v_min(v_min(a, b), v_min(c, d)); }

#define TAP(tap, channel) v_load(row[tap]->channel + from[tap] + i)
#define DOWN(channel) TAP(0, channel), TAP(1, channel), TAP(2, channel), TAP(3, channel)

static void down(hf_line *line, const hf_span *const rows[HF_TAPS], const int offsets[HF_TAPS],
                 const hf_tap_run *given) {
    const hf_tap_run run = *given;
    const hf_span *const row[] = {rows[0], rows[1], rows[2], rows[3]};
    const ptrdiff_t from[] = {offsets[0], offsets[1], offsets[2], offsets[3]};
    for (int i = 0; i < run.n; i += LANES) {
        const weights w = weigh(&run, i);
        v_store(&line->channels[0][run.to + i], blend(w, DOWN(y)));
        if (run.channels == HF_COLOUR) {
            v_store(&line->channels[1][run.to + i], blend(w, DOWN(cb)));
            v_store(&line->channels[2][run.to + i], blend(w, DOWN(cr)));
        }
        if (run.alpha)
            v_store(&line->channels[3][run.to + i], least(DOWN(cover)));
    }
}

HF_INLINE void down_pixels(hf_line *line, const uint8_t *const rows[HF_TAPS + 1], int size,
                           bool blue_first, hf_tap_run run) {
    const float unit = 1 / 255.0f;
    const uint8_t *const from[] = {rows[0], rows[1], rows[2], rows[3], rows[HF_TAPS]};
    for (int i = 0; i < run.n; i += LANES) {
        const weights w = weigh(&run, i);
        const ptrdiff_t offset = (ptrdiff_t)i * size;
        vf p[HF_TAPS][4], mixed[3];
        hf_prefetch(from[HF_TAPS] + offset);
        HF_UNROLL
        for (int tap = 0; tap < HF_TAPS; tap++)
            v_load_pixels(from[tap] + offset, size, p[tap]);
        HF_UNROLL
        for (int c = 0; c < 3; c++)
            mixed[c] = blend(w, p[0][c], p[1][c], p[2][c], p[3][c]) * unit;
        const vf red = blue_first ? mixed[2] : mixed[0], blue = blue_first ? mixed[0] : mixed[2];
        const vf y = HF_LUMA(red, mixed[1], blue);
        v_store(&line->channels[0][run.to + i], y);
        if (run.channels == HF_COLOUR) {
            v_store(&line->channels[1][run.to + i], HF_CB(y, blue));
            v_store(&line->channels[2][run.to + i], HF_CR(y, red));
        }
        if (size == 4)
            v_store(&line->channels[3][run.to + i],
                    least(p[0][3], p[1][3], p[2][3], p[3][3]) * unit);
    }
}

static void down_rgb8(hf_line *line, const uint8_t *const rows[HF_TAPS + 1], hf_rgb8 format,
                      const hf_tap_run *run) {
    if (format.size == 3)
        down_pixels(line, rows, 3, format.blue_first, *run);
    else
        down_pixels(line, rows, 4, format.blue_first, *run);
}

/* Runs start anywhere, so the last vector of a very long span may not fit. */
HF_INLINE void store_within(float *channel, int at, vf x) {
    if (at + LANES <= HF_SPAN_ROOM) {
        v_store(channel + at, x);
        return;
    }
    float lanes[LANES];
    v_store(lanes, x);
    for (int i = at; i < HF_SPAN_ROOM; i++)
        channel[i] = lanes[i - at];
}

#define ALONG(channel)                                                                             \
    v_load(&line->channels[channel][from + i]), v_load(&line->channels[channel][from + i + 1]),    \
        v_load(&line->channels[channel][from + i + 2]),                                            \
        v_load(&line->channels[channel][from + i + 3])

static void along(hf_span *span, const hf_line *line, int from, const hf_tap_run *given) {
    const hf_tap_run run = *given;
    for (int i = 0; i < run.n; i += LANES) {
        const weights w = weigh(&run, i);
        const vf y = blend(w, ALONG(0));
        /* The lobes overshoot at edges. The second term lets a NaN through. */
        store_within(span->y, run.to + i, v_clamp(y, 0, 1) + y * 0.0f);
        if (run.channels == HF_COLOUR) {
            store_within(span->cb, run.to + i, blend(w, ALONG(1)));
            store_within(span->cr, run.to + i, blend(w, ALONG(2)));
        }
        if (run.alpha)
            store_within(span->cover, run.to + i, least(ALONG(3)));
    }
}

const hf_warp_kernels HF_TABLE(warp) = {down, down_rgb8, along};
