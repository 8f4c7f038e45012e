#include "kernels/detail_finish.h"

#include "kernels/colour.h"
#include "kernels/vector.h"

/* Luminance beyond these nears black or white without reaching it. */
static const float TOE = 0.14f;
static const float SHOULDER = 0.95f;
static const float TOE_SHARE = 0.75f; /* of the frames' own level, where that is lower */

/* These keep the colour noise of lifted shadows down. */
static const float CHROMA_PEDESTAL = 0.15f;
static const float MOST_CHROMA_GAIN = 1.3f;

typedef struct pixel {
    vf y, cb, cr;
} pixel;

/* The curve is straight as far as the frames' own level, so that it only bends what fusion added.
 */
HF_INLINE vf ease_into_range(vf y, vf own) {
    const vf bottom = v_min(TOE_SHARE * own, v_set(TOE));
    const vf top = v_max(own, v_set(SHOULDER));
    const vf straight = v_min(v_max(y, bottom), top);
    const vf excess = y - straight;
    const vf room = v_max(v_min(straight, 1 - straight), v_set(1e-9f));
    return straight + excess * room / (v_abs(excess) + room);
}

/* The factor on the chroma. It follows the change of brightness, so that saturation does not jump
 * where one frame takes over from another, as far as R, G and B stay in 0..1. YUV frames can lie
 * outside that themselves, and then the result may by as much. */
HF_INLINE vf chroma_scale(vf y, pixel own) {
    const vf red = HF_CR_IN_RED * own.cr;
    const vf green = HF_CB_IN_GREEN * own.cb + HF_CR_IN_GREEN * own.cr;
    const vf blue = HF_CB_IN_BLUE * own.cb;
    const vf rise = v_max(v_max(red, green), blue) + 1e-9f;
    const vf fall = 1e-9f - v_min(v_min(red, green), blue);
    const vf above = v_max(own.y + rise, v_set(1)) - y;
    const vf below = y - v_min(own.y - fall, v_set(0));
    const vf before = own.y + CHROMA_PEDESTAL;
    /* min(above / rise, below / fall, after / before), with one division */
    const vf least =
        v_min(v_min(above * fall, below * rise) * before, (y + CHROMA_PEDESTAL) * (rise * fall));
    return v_min(least / (rise * fall * before), v_set(MOST_CHROMA_GAIN));
}

/* Each step waits on a division from the one before. As separate loops, their pixels overlap. */
static void ease(hf_blended *blended, int n) {
    float *y = blended->span.y;
    HF_UNROLL_FEW
    for (int x = 0; x < n; x += LANES)
        v_store(y + x, ease_into_range(v_load(y + x), v_load(blended->own_y + x)));
}

static void scale_chroma(hf_blended *blended, int n) {
    hf_span *span = &blended->span;
    HF_UNROLL_FEW
    for (int x = 0; x < n; x += LANES) {
        const pixel own = {v_load(blended->own_y + x), v_load(span->cb + x), v_load(span->cr + x)};
        const vf scale = chroma_scale(v_load(span->y + x), own);
        v_store(span->cb + x, own.cb * scale);
        v_store(span->cr + x, own.cr * scale);
    }
}

const hf_detail_finish_kernels HF_TABLE(detail_finish) = {ease, scale_chroma};
