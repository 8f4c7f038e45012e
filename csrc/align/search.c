/* The coarse search: normalised cross-correlation of one patch at every shift. */
#include <math.h>

#include "align/match.h"

enum { SIDE = HF_SEARCH_SIDE, SHIFTS = HF_SHIFTS, PEAK_RADIUS = 2 };

static const float LEAST_DEVIATION = 0.1f / 255;
static const float LEAST_CORRELATION = 0.6f;
static const float LEAST_LEAD = 0.06f; /* of the best correlation over any outside its peak */

/* Gives the patch a mean of 0 and a length of 1, unless it is flat. */
static bool normalise(hf_window *patch) {
    float sum = 0, energy = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        sum += patch->rows[i / SIDE][i % SIDE];
    for (int i = 0; i < SIDE * SIDE; i++) {
        float *value = &patch->rows[i / SIDE][i % SIDE];
        *value -= sum / (SIDE * SIDE);
        energy += *value * *value;
    }
    const float length = sqrtf(energy);
    if (!(length > SIDE * LEAST_DEVIATION))
        return false;
    for (int i = 0; i < SIDE * SIDE; i++)
        patch->rows[i / SIDE][i % SIDE] /= length;
    return true;
}

typedef struct peak {
    int x, y;
    float score;
} peak;

/* NaN never wins. Going by columns lets the compiler use vectors. */
static peak find_peak(float scores[SHIFTS][SHIFTS]) {
    float columns[SHIFTS];
    for (int x = 0; x < SHIFTS; x++) {
        columns[x] = -INFINITY;
        for (int y = 0; y < SHIFTS; y++)
            columns[x] = scores[y][x] > columns[x] ? scores[y][x] : columns[x];
    }
    peak best = {0, 0, -INFINITY};
    for (int x = 0; x < SHIFTS; x++)
        if (columns[x] > best.score)
            best = (peak){x, 0, columns[x]};
    while (best.y < SHIFTS - 1 && scores[best.y][best.x] != best.score)
        best.y++;
    return best;
}

/* By how much a peak beats every score outside it. It spoils the scores. */
static float lead_of(peak p, float scores[SHIFTS][SHIFTS]) {
    for (int y = hf_max(p.y - PEAK_RADIUS, 0); y <= hf_min(p.y + PEAK_RADIUS, SHIFTS - 1); y++)
        for (int x = hf_max(p.x - PEAK_RADIUS, 0); x <= hf_min(p.x + PEAK_RADIUS, SHIFTS - 1); x++)
            scores[y][x] = -INFINITY;
    return p.score - find_peak(scores).score;
}

hf_match hf_search_patch(const hf_pair *pair, int level, hf_point site) {
    hf_window patch, area;
    patch.width = patch.height = SIDE;
    const hf_point centre = hf_view_patch(&pair->anchor, level, site, &patch);
    hf_match match = {HF_PATCH_BLANK, hf_from_level(centre, level), .normal = {1, 0}, 1, 1};
    if (!normalise(&patch))
        return match;

    area.left = patch.left - SHIFTS / 2;
    area.top = patch.top - SHIFTS / 2;
    area.width = area.height = SHIFTS + SIDE - 1;
    hf_view_window(&pair->frame, level, &area);
    float scores[SHIFTS][SHIFTS];
    pair->frame.pyramid->kernels->correlate(scores, &patch, &area);

    const peak best = find_peak(scores);
    const hf_point to = {centre.x + area.left + best.x - patch.left,
                         centre.y + area.top + best.y - patch.top};
    match.to = hf_from_level(to, level);
    if (best.score < LEAST_CORRELATION)
        match.outcome = HF_PATCH_LOST;
    else if (lead_of(best, scores) < LEAST_LEAD)
        match.outcome = HF_PATCH_AMBIGUOUS;
    else
        match.outcome = HF_PATCH_FOUND;
    return match;
}
