#include "kernels/hdr.h"

#include "kernels/vector_curve.h"

static void mean_stops(float *to, const float *const values[], const hf_exposure *exposures,
                       int count, bool finely, int n) {
    _Alignas(64) float totals[HF_SPAN_ROOM];
    float shortest = exposures->stops, longest = shortest;
    for (int i = 1; i < count; i++) {
        shortest = exposures[i].stops < shortest ? exposures[i].stops : shortest;
        longest = exposures[i].stops > longest ? exposures[i].stops : longest;
    }
    for (int i = 0; i < count; i++) {
        const hf_exposure *e = &exposures[i];
        const float factor = e->trust, white = e->white;
        const float if_black = HF_LAST_RESORT * (e->stops == longest ? 1 : HF_LAST_RESORT);
        const float if_white = HF_LAST_RESORT * (e->stops == shortest ? 1 : HF_LAST_RESORT);
        const float *row = values[i];
        for (int x = 0; x < n; x += LANES) {
            const vf value = v_load(row + x), bright = v_step(value, v_set(0.5f));
            vf total =
                v_precision(value, white, factor) + (bright * if_white + (1 - bright) * if_black);
            vf sum = total * (finely ? v_follow(&e->to_stops, value)
                                     : v_follow_roughly(&e->to_stops, value));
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

/* The whole part goes straight into a float's exponent. The polynomial is good to 2e-7. */
static void exp2_row(float *row, int n) {
    for (int x = 0; x < hf_padded(n); x++) {
        const float biased = hf_clampf(row[x], -126, 127) + 127;
        const int32_t whole = (int32_t)biased, bits = whole << 23;
        const float f = row[x] - (float)(whole - 127);
        float power;
        memcpy(&power, &bits, sizeof power);
        const float part = hf_clampf(f, 0, 1) + f * 0.0f;
        row[x] = power * (1 + part * (0.69315308f +
                                      part * (0.24015361f +
                                              part * (0.05582631f +
                                                      part * (0.00898934f + part * 0.00187758f)))));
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

const hf_hdr_kernels HF_TABLE(hdr) = {mean_stops, exp2_row, gain};
