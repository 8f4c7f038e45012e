#include "kernels/blend.h"

#include "kernels/colour.h"
#include "kernels/vector.h"

/* With the count known, the loop over frames unrolls for the usual bracket. */
enum { USUAL_COUNT = 3 };

/* Keeps a quotient finite without being seen in any sample. */
static const float TINY = 1e-20f;

HF_INLINE void luma_of(float *to, const hf_span *frames, int count, hf_cell_rows cells, int n) {
    for (int x = 0; x < n; x += LANES) {
        vf y = v_enlarge(cells.low, x);
        for (int i = 0; i < count; i++) {
            const vf detail =
                v_load(frames[i].y + x) - v_enlarge(cells.means + i * cells.stride, x);
            y += v_enlarge(cells.weights + i * cells.stride, x) * detail;
        }
        v_store(to + x, y);
    }
}

static void luma(float *to, const hf_span *frames, int count, const hf_cell_rows *cells, int n) {
    if (count == USUAL_COUNT)
        luma_of(to, frames, USUAL_COUNT, *cells, n);
    else
        luma_of(to, frames, count, *cells, n);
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
    const vf square = (cb * cb + TINY) + cr * (cb * (cb_cr / cb_cb) + cr * (cr_cr / cb_cb));
    return square * v_rsqrt(square);
}

HF_INLINE void chroma_of(hf_span *to, const hf_span *frames, int count, int n) {
    for (int x = 0; x < n; x += LANES) {
        vf total = v_set(0);
        vf cb_sum = total;
        vf cr_sum = total;
        for (int i = 0; i < count; i++) {
            const vf cb = v_load(frames[i].cb + x);
            const vf cr = v_load(frames[i].cr + x);
            const vf weight = saturation(cb, cr);
            total += weight;
            cb_sum += weight * cb;
            cr_sum += weight * cr;
        }
        const vf scale = 1 / total;
        v_store(to->cb + x, cb_sum * scale);
        v_store(to->cr + x, cr_sum * scale);
    }
}

static void chroma(hf_span *to, const hf_span *frames, int count, int n) {
    if (count == USUAL_COUNT)
        chroma_of(to, frames, USUAL_COUNT, n);
    else
        chroma_of(to, frames, count, n);
}

static void gradients(float *across, float *down, const float *row, const float *below,
                      const float *weight, float share, int n) {
    for (int x = 0; x < n; x += LANES) {
        const vf here = v_load(row + x);
        const vf excess = v_load(weight + x) - share;
        v_store(across + x, v_load(across + x) + excess * (v_load(row + x + 1) - here));
        v_store(down + x, v_load(down + x) + excess * (v_load(below + x) - here));
    }
}

static void divergence(float *to, const float *across, const float *above, const float *down,
                       int n) {
    for (int x = 0; x < n; x += LANES)
        v_store(to + x, (v_load(across + x - 1) - v_load(across + x)) +
                            (v_load(above + x) - v_load(down + x)));
}

/* Both curves keep black and white where they are, and never fall for controls within -1..1. */
static void adjust(hf_span *span, hf_taste taste, int n) {
    for (int x = 0; x < n; x += LANES) {
        vf y = v_clamp(v_load(span->y + x), 0, 1);
        const vf gain = 1 + taste.brightness * (1 - y);
        y *= gain;
        v_store(span->y + x, y + taste.contrast * y * (1 - y) * (2 * y - 1));
        v_store(span->cb + x, v_load(span->cb + x) * gain * (1 + taste.saturation));
        v_store(span->cr + x, v_load(span->cr + x) * gain * (1 + taste.saturation));
    }
}

static void fit_gamut(hf_span *span, int n) {
    for (int x = 0; x < n; x += LANES) {
        const vf y = v_clamp(v_load(span->y + x), 0, 1);
        const vf cb = v_load(span->cb + x);
        const vf cr = v_load(span->cr + x);
        const vf red = HF_CR_IN_RED * cr;
        const vf green = HF_CB_IN_GREEN * cb + HF_CR_IN_GREEN * cr;
        const vf blue = HF_CB_IN_BLUE * cb;
        const vf rise = v_max(v_max(red, green), v_max(blue, v_set(1e-9f)));
        const vf fall = -v_min(v_min(red, green), v_min(blue, v_set(-1e-9f)));
        /* min(1, (1 - y) / rise, y / fall), with one division */
        const vf scale = v_min(v_min((1 - y) * fall, y * rise) / (rise * fall), v_set(1));
        v_store(span->y + x, y);
        v_store(span->cb + x, cb * scale);
        v_store(span->cr + x, cr * scale);
    }
}

const hf_blend_kernels HF_TABLE(blend) = {luma, chroma, gradients, divergence, adjust, fit_gamut};
