/* The arithmetic of fusion on one vector of pixels, for the kernels that take them from spans and
 * for those that take them from bytes. */
#ifndef HF_KERNELS_PIXEL_H
#define HF_KERNELS_PIXEL_H

#include "kernels/colour.h"
#include "kernels/span.h"
#include "kernels/vector.h"

/* With the count known, the loop over frames unrolls for the usual bracket. */
enum { USUAL_COUNT = 3 };

typedef struct pixel {
    vf y, cb, cr;
} pixel;

/* What a pixel's Y and its chroma are multiplied by. Bytes keep the scale that they come in, which
 * saves a step for each channel. */
typedef struct units {
    float y, chroma;
} units;

static const units SPAN_UNITS = {1, 1};
static const units BYTE_UNITS = {255, 2 * 255};

/* Adding to a negative zero changes nothing, so the compiler drops each sum's first addition. */
HF_INLINE vf empty_sum(void) { return v_set(-0.0f); }

/* ---- Luminance ------------------------------------------------------------------------------- */

/* The first three are in BYTE_UNITS. */
enum { CONSTANT, LINEAR, SQUARE, START, SLOPE };

/* `frame` is 0 for the terms that belong to none. */
HF_INLINE ptrdiff_t term_at(int term, int frame) { return (term + 2 * (ptrdiff_t)frame) * LANES; }

typedef struct line {
    vf start, slope;
} line;

/* The sum before any frame is added. */
HF_INLINE line start_luma(const float *terms, float t, units u) {
    const line sum = {v_load(terms + term_at(CONSTANT, 0)),
                      v_load(terms + term_at(LINEAR, 0)) + t * v_load(terms + term_at(SQUARE, 0))};
    return (line){sum.start * (u.y / BYTE_UNITS.y), sum.slope * (u.y / BYTE_UNITS.y)};
}

HF_INLINE line add_luma(line sum, const float *terms, int frame, vf y) {
    const vf start = v_load(terms + term_at(START, frame));
    const vf slope = v_load(terms + term_at(SLOPE, frame));
    return (line){sum.start + y * start, sum.slope + y * slope};
}

HF_INLINE vf blended_luma(line sum, float t) { return sum.start + t * sum.slope; }

/* ---- Colour ---------------------------------------------------------------------------------- */

/* Keeps a quotient finite without being seen in any sample. */
static const float TINY = 1e-20f;

static const float CLIPPED = 0.97f;      /* a channel this high no longer tells the hue */
static const float NOISE_CHROMA = 0.02f; /* less than this is no reason to prefer a frame */

typedef struct average {
    pixel sum;
    vf total;
} average;

HF_INLINE average empty_average(void) {
    return (average){{empty_sum(), empty_sum(), empty_sum()}, empty_sum()};
}

HF_INLINE average add_pixel(average a, pixel p, vf say) {
    return (average){{a.sum.y + say * p.y, a.sum.cb + say * p.cb, a.sum.cr + say * p.cr},
                     a.total + say};
}

HF_INLINE pixel mean_of(average a) {
    const vf scale = 1 / a.total;
    return (pixel){a.sum.y * scale, a.sum.cb * scale, a.sum.cr * scale};
}

/* Without HF_COLOUR, the chroma counts as 0. */
HF_INLINE vf say_by_exposure(pixel p, hf_channels channels, units u) {
    const float noise = NOISE_CHROMA * u.chroma;
    vf room = CLIPPED * u.y - p.y;
    vf colourfulness = v_set(noise * noise);
    if (channels == HF_COLOUR) {
        room -= 1.5f * u.y / u.chroma * v_max(p.cb, p.cr); /* about CLIPPED - max(R, G, B) */
        colourfulness = p.cb * p.cb + (p.cr * p.cr + colourfulness);
    }
    return p.y * v_max(room, v_set(0.002f * u.y)) * colourfulness;
}

/* For YUV, whose luminance can be black or below while it has chroma. */
HF_INLINE vf positive_say(pixel p, hf_channels channels) {
    return v_max(say_by_exposure(p, channels, SPAN_UNITS), v_set(1e-12f));
}

/* ---- The detail method's last steps ---------------------------------------------------------- */

/* Luminance beyond these nears black or white without reaching it. */
static const float TOE = 0.14f;
static const float SHOULDER = 0.95f;
static const float TOE_SHARE = 0.75f; /* of the frames' own level, where that is lower */

/* These keep the colour noise of lifted shadows down. */
static const float CHROMA_PEDESTAL = 0.15f;
static const float MOST_CHROMA_GAIN = 1.3f;

/* The curve is straight as far as the frames' own level, so that it only bends what fusion added.
 */
HF_INLINE vf ease_into_range(vf y, vf own, units u) {
    const vf bottom = v_min(TOE_SHARE * own, v_set(TOE * u.y));
    const vf top = v_max(own, v_set(SHOULDER * u.y));
    const vf straight = v_min(v_max(y, bottom), top);
    const vf excess = y - straight;
    const vf room = v_max(v_min(straight, u.y - straight), v_set(1e-9f * u.y));
    return straight + excess * room / (v_abs(excess) + room);
}

/* What a colour's chroma adds to its R, G and B, in the units of Y. */
typedef struct tint {
    vf red, green, blue;
} tint;

HF_INLINE tint tint_of(pixel p, units u) {
    const float k = u.y / u.chroma;
    return (tint){k * HF_CR_IN_RED * p.cr, k * HF_CB_IN_GREEN * p.cb + k * HF_CR_IN_GREEN * p.cr,
                  k * HF_CB_IN_BLUE * p.cb};
}

/* The factor on the chroma. It follows the change of brightness, so that saturation does not jump
 * where one frame takes over from another, as far as R, G and B stay in 0..1. YUV frames can lie
 * `outside` that themselves, and then the result may by as much. */
HF_INLINE vf chroma_scale(vf y, vf own, tint t, bool outside, units u) {
    const vf rise = v_max(v_max(t.red, t.green), t.blue) + 1e-9f * u.y;
    const vf fall = 1e-9f * u.y - v_min(v_min(t.red, t.green), t.blue);
    const vf above = (outside ? v_max(own + rise, v_set(u.y)) : v_set(u.y)) - y;
    const vf below = outside ? y - v_min(own - fall, v_set(0)) : y;
    const vf gain = (y + CHROMA_PEDESTAL * u.y) / (own + CHROMA_PEDESTAL * u.y);
    /* min(above / rise, below / fall), with one division */
    const vf room = v_min(above * fall, below * rise) / (rise * fall);
    return v_min(room, v_min(gain, v_set(MOST_CHROMA_GAIN)));
}

#endif
