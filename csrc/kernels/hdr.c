#include "kernels/hdr.h"

#include "kernels/vector_curve.h"

/* How a frame's values are weighed. Where every frame is black the longest exposure tells most, and
 * where every one is white the shortest. */
typedef struct voter {
    const hf_curve *to_stops;
    float trust, white, if_black, if_white;
} voter;

static voter voter_of(const hf_exposure *exposures, int count, int frame) {
    const hf_exposure *e = &exposures[frame];
    voter v = {&e->to_stops, e->trust, e->white, HF_LAST_RESORT, HF_LAST_RESORT};
    for (int i = 0; i < count; i++) {
        v.if_black = exposures[i].stops > e->stops ? HF_LAST_RESORT * HF_LAST_RESORT : v.if_black;
        v.if_white = exposures[i].stops < e->stops ? HF_LAST_RESORT * HF_LAST_RESORT : v.if_white;
    }
    return v;
}

HF_INLINE vf weight_of(voter v, vf value) {
    return v_precision(value, v.white, v.trust) +
           v_choose(value - 0.5f, v_set(v.if_white), v_set(v.if_black));
}

static void mean_stops(float *to, const float *const values[], const hf_exposure *exposures,
                       int count, bool finely, int n) {
    _Alignas(64) float totals[HF_SPAN_ROOM];
    for (int i = 0; i < count; i++) {
        const voter v = voter_of(exposures, count, i);
        const float *row = values[i];
        for (int x = 0; x < n; x += LANES) {
            const vf value = v_load(row + x);
            vf total = weight_of(v, value);
            vf sum = total *
                     (finely ? v_follow(v.to_stops, value) : v_follow_roughly(v.to_stops, value));
            if (i > 0) {
                sum += v_load(to + x);
                total += v_load(totals + x);
            }
            if (i == count - 1)
                sum /= total;
            v_store(to + x, sum);
            v_store(totals + x, total);
        }
    }
}

static void tabulate(hf_votes *votes, const hf_exposure *exposures, int count, int frame) {
    const voter v = voter_of(exposures, count, frame);
    for (int first = 0; first <= UINT8_MAX; first += LANES) {
        const vf value = (v_lanes() + (float)first) * (1 / 255.0f), weight = weight_of(v, value);
        float lanes[2][LANES];
        v_store(lanes[0], weight * v_follow_roughly(v.to_stops, value));
        v_store(lanes[1], weight);
        for (int i = 0; i < LANES; i++)
            votes->by_level[first + i] = (hf_vote){lanes[0][i], lanes[1][i]};
    }
}

/* Looking up a vote at a time is quicker than gathering vectors of them. */
HF_INLINE void add_votes(hf_vote *restrict sums, const uint8_t *const samples[], ptrdiff_t stride,
                         const hf_votes *votes, int count, int n) {
    HF_UNROLL_FEW
    for (ptrdiff_t x = 0; x < n; x++) {
        hf_vote sum = votes->by_level[samples[0][x * stride]];
        HF_UNROLL_FEW
        for (int i = 1; i < count; i++)
            sum += votes[i].by_level[samples[i][x * stride]];
        sums[x] = sum;
    }
}

static void mean_stops_of_bytes(float *to, const uint8_t *const samples[], ptrdiff_t stride,
                                const hf_votes *votes, int count, int n) {
    _Alignas(64) hf_vote sums[HF_SPAN];
    if (count == 3)
        add_votes(sums, samples, stride, votes, 3, n);
    else
        add_votes(sums, samples, stride, votes, count, n);
    for (ptrdiff_t x = 0; x < n; x += LANES) {
        const vf a = v_load(sums + x), b = v_load((float *)(sums + x) + LANES);
        v_store(to + x, v_evens(a, b) / v_odds(a, b));
    }
}

/* The whole part goes straight into a float's exponent. The polynomial is good to 2e-7. */
static void exp2_row(float *row, int n) {
    for (int x = 0; x < n; x += LANES) {
        const vf stops = v_clamp(v_load(row + x), -126, 127), whole = v_floor(stops),
                 f = stops - whole;
        int32_t power[LANES];
        v_store_i32(power, whole * 0x1p23f + 127 * 0x1p23f);
        const vf square = f * f, high = 0.05582631f + f * 0.00898934f + square * 0.00187758f;
        v_store(row + x, v_load(power) * (1 + f * 0.69315308f + square * (0.24015361f + f * high)));
    }
}

/* The gain depends on the light alone, so it keeps highlights in order and draws no halo. It gives
 * back a share of the stops that fusion took, and only to what was fused bright. */
static void gain(float *to, const float *stops, const float *fused, hf_gain_curve curve, int n) {
    const float SHARE = 0.8f, EASING = 0.5f, MID_TONE = 0.45f, BRIGHT = 0.9f;
    const float scale = SHARE / (curve.headroom + 1e-3f);
    for (int x = 0; x < n; x += LANES) {
        const vf over = v_clamp(v_load(stops + x) - (curve.knee - EASING), 0, 64);
        const vf wanted = over * over / (over + 2 * EASING) * scale;
        const vf gate = v_clamp((v_load(fused + x) - MID_TONE) * (1 / (BRIGHT - MID_TONE)), 0, 1);
        v_store(to + x, wanted * v_rsqrt(1 + wanted * wanted) * gate * gate * (3 - 2 * gate));
    }
}

const hf_hdr_kernels HF_TABLE(hdr) = {mean_stops, tabulate, mean_stops_of_bytes, exp2_row, gain};
