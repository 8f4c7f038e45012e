#include "kernels/predict.h"

#include "kernels/colour.h"
#include "kernels/vector.h"

HF_INLINE vf follow(const float *curve, vf value) {
    const vf level = v_clamp(value, 0, 1) * 255, whole = v_truncate(level);
    const vf low = v_gather(curve, whole);
    return low + (level - whole) * (v_gather(curve + 1, whole) - low);
}

static void from_donor(hf_span *given, float *shares, const float *gathered,
                       const hf_prediction *prediction, int n) {
    for (int i = 0; i < n; i += LANES) {
        const vf y = v_load(given->y + i), cb = v_load(given->cb + i), cr = v_load(given->cr + i);
        const vf rgb[] = {HF_RED(y, cr), HF_GREEN(y, cb, cr), HF_BLUE(y, cb)};
        const vf had = v_load(gathered + i);
        vf share = v_load(shares + i) * (1 - had) * (1 - v_step(had, v_set(HF_ENOUGH)));
        vf colour = share;
        /* A donor that is clipped cannot tell what a darker frame saw, so it leaves room for
         * another. If it is white, it cannot tell the hue either. */
        if (prediction->brighter) {
            share *= v_clamp((0.98f - v_max(v_max(rgb[0], rgb[1]), rgb[2])) * 10, 0.01f, 1);
            colour = share * v_clamp((0.98f - v_min(v_min(rgb[0], rgb[1]), rgb[2])) * 10, 0, 1);
        }
        const vf red = follow(prediction->curves[0], rgb[0]),
                 blue = follow(prediction->curves[2], rgb[2]);
        const vf luma = HF_LUMA(red, follow(prediction->curves[1], rgb[1]), blue);
        v_store(shares + i, share);
        v_store(given->y + i, share * luma);
        v_store(given->cb + i, colour * HF_CB(luma, blue));
        v_store(given->cr + i, colour * HF_CR(luma, red));
    }
}

const hf_predict_kernels HF_TABLE(predict) = {from_donor};
