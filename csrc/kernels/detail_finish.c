#include "kernels/detail_finish.h"

#include "kernels/colour.h"
#include "kernels/vector.h"

/* With the count known, the loop over frames unrolls for the usual bracket. */
enum { USUAL_COUNT = 3 };

/* Luminance beyond these nears black or white without reaching it. */
static const float TOE = 0.03f;
static const float SHOULDER = 0.92f;

static const float CLIPPED = 0.97f;      /* a channel this high no longer tells the hue */
static const float NOISE_CHROMA = 0.02f; /* less than this is no reason to prefer a frame */

/* These keep the colour noise of lifted shadows down. */
static const float CHROMA_PEDESTAL = 0.15f;
static const float MOST_CHROMA_GAIN = 1.3f;

typedef struct pixel {
    vf y, cb, cr;
} pixel;

/* A frame's say in the colour: most if it is colourful, and neither dark nor clipped. */
HF_INLINE vf say(pixel p) {
    const vf room = (CLIPPED - p.y) - 1.5f * v_max(p.cb, p.cr); /* about CLIPPED - max(R, G, B) */
    const vf colourfulness = p.cb * p.cb + (p.cr * p.cr + NOISE_CHROMA * NOISE_CHROMA);
    return p.y * v_max(room, v_set(0.002f)) * colourfulness + 1e-12f;
}

HF_INLINE pixel best_exposed(const hf_span *frames, int count, bool colour, int x) {
    const vf zero = v_set(0);
    pixel sum = {zero, zero, zero};
    vf total = zero;
    HF_UNROLL
    for (int i = 0; i < count; i++) {
        const pixel p = {v_load(frames[i].y + x), colour ? v_load(frames[i].cb + x) : zero,
                         colour ? v_load(frames[i].cr + x) : zero};
        const vf weight = say(p);
        total += weight;
        sum = (pixel){sum.y + weight * p.y, sum.cb + weight * p.cb, sum.cr + weight * p.cr};
    }
    const vf scale = 1 / total;
    return (pixel){sum.y * scale, sum.cb * scale, sum.cr * scale};
}

/* The curve is straight as far as the frames' own level, so that it only bends what fusion added.
 */
HF_INLINE vf ease_into_range(vf y, vf own) {
    const vf bottom = v_min(own, v_set(TOE));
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
HF_INLINE void finish_of(hf_span *fused, const hf_span *frames, int count, bool colour, int n) {
    _Alignas(64) float own_y[HF_SPAN_ROOM];
    for (int x = 0; x < n; x += LANES) {
        const pixel own = best_exposed(frames, count, colour, x);
        v_store(own_y + x, own.y);
        v_store(fused->cb + x, own.cb);
        v_store(fused->cr + x, own.cr);
    }
    for (int x = 0; x < n; x += LANES)
        v_store(fused->y + x, ease_into_range(v_load(fused->y + x), v_load(own_y + x)));
    for (int x = 0; colour && x < n; x += LANES) {
        const pixel own = {v_load(own_y + x), v_load(fused->cb + x), v_load(fused->cr + x)};
        const vf scale = chroma_scale(v_load(fused->y + x), own);
        v_store(fused->cb + x, own.cb * scale);
        v_store(fused->cr + x, own.cr * scale);
    }
}

static void finish(hf_span *fused, const hf_span *frames, int count, hf_channels channels, int n) {
    if (channels == HF_LUMA_ONLY)
        finish_of(fused, frames, count, false, n);
    else if (count == USUAL_COUNT)
        finish_of(fused, frames, USUAL_COUNT, true, n);
    else
        finish_of(fused, frames, count, true, n);
}

const hf_detail_finish_kernels HF_TABLE(detail_finish) = {finish};
