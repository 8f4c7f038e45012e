#include "bracket/response.h"

#include <math.h>

void hf_srgb_response(hdrfuse_response *response) {
    for (int level = 0; level < HF_LEVELS; level++) {
        const double encoded = fmax(level, 0.25) / 255;
        response->log_exposure[level] =
            encoded <= 0.04045 ? log(encoded / 12.92) : 2.4 * log((encoded + 0.055) / 1.055);
    }
}

hf_curve hf_response_curve(const hdrfuse_response *response) {
    enum { STEPS = HF_CURVE_STEPS / (HF_LEVELS - 1) };
    hdrfuse_response srgb;
    if (!response)
        hf_srgb_response(&srgb);
    const double *logs = (response ? response : &srgb)->log_exposure;
    hf_curve curve;
    for (int level = 0; level < HF_LEVELS; level++) {
        /* Between levels it is the exposure that is straight, as in a linear camera. */
        const float rise =
            expm1f((float)fmin(logs[hf_min(level + 1, HF_LEVELS - 1)] - logs[level], 80));
        const float stops = (float)((logs[level] - logs[HF_MID_GREY]) / HF_STOP);
        for (int i = 0; i < STEPS && level * STEPS + i < HF_CURVE_STEPS + 2; i++)
            curve.at[level * STEPS + i] = stops + log2f(1 + rise * (float)i / STEPS);
    }
    return curve;
}

static double count_between(const hf_histogram *histogram, int from, int to) {
    double count = 0;
    for (int level = from; level <= hf_min(to, HF_LEVELS - 1); level++)
        count += histogram->counts[level];
    return count;
}

int hf_find_white(const hf_histogram *histogram) {
    enum { LOWEST_WHITE = 220, LAST = HF_LEVELS - 1 };
    int peak = LAST;
    for (int level = LAST; level >= LOWEST_WHITE; level--)
        peak = histogram->counts[level] > histogram->counts[peak] ? level : peak;
    const double all = count_between(histogram, 0, LAST);
    const double pile = count_between(histogram, peak - 2, peak + 2);
    const bool stands_out =
        pile > 0.002 * all && pile > 3 * count_between(histogram, peak - 9, peak - 5);
    /* JPEG's ringing puts a few pixels above the white. A picture of one tone is no evidence. */
    const bool is_top = count_between(histogram, peak + HF_WHITE_MARGIN, LAST) < 0.02 * pile;
    const bool has_more = count_between(histogram, 0, peak - 10) > 0.02 * all;
    return stands_out && is_top && has_more ? peak : LAST;
}
