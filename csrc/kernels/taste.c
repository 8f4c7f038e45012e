#include "kernels/taste.h"

#include "kernels/colour.h"
#include "kernels/vector.h"

/* The largest factor on the chroma, up to 1, that keeps R, G and B in 0..1. */
HF_INLINE vf share_in_gamut(vf y, vf cb, vf cr) {
    const vf red = HF_CR_IN_RED * cr;
    const vf green = HF_CB_IN_GREEN * cb + HF_CR_IN_GREEN * cr;
    const vf blue = HF_CB_IN_BLUE * cb;
    const vf rise = v_max(v_max(red, green), v_max(blue, v_set(1e-9f)));
    const vf fall = -v_min(v_min(red, green), v_min(blue, v_set(-1e-9f)));
    /* min(1, (1 - y) / rise, y / fall), with one division */
    return v_min(v_min((1 - y) * fall, y * rise) / (rise * fall), v_set(1));
}

/* Both curves keep black and white where they are, and never fall for controls within -1..1. */
static void adjust(hf_span *span, hf_controls controls, hf_channels channels, int n) {
    for (int x = 0; x < n; x += LANES) {
        vf y = v_clamp(v_load(span->y + x), 0, 1);
        const vf gain = 1 + controls.brightness * (1 - y);
        y *= gain;
        y = v_clamp(y + controls.contrast * y * (1 - y) * (2 * y - 1), 0, 1);
        v_store(span->y + x, y);
        if (channels == HF_LUMA_ONLY)
            continue;
        const vf cb = v_load(span->cb + x) * gain * (1 + controls.saturation);
        const vf cr = v_load(span->cr + x) * gain * (1 + controls.saturation);
        const vf share = share_in_gamut(y, cb, cr);
        v_store(span->cb + x, cb * share);
        v_store(span->cr + x, cr * share);
    }
}

const hf_taste_kernels HF_TABLE(taste) = {adjust};
