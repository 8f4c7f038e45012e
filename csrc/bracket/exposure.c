#include "bracket/exposure.h"

#include <math.h>

enum { LAST = HF_CURVE_STEPS, MOST_KNOTS = 256, FEWEST_SAMPLES = 12 };

static const float LEVEL = 1 / 255.0f;

/* `from` never falls. `to` gets the place at which it reaches low + x * range. */
static void invert(hf_curve *to, const hf_curve *from, float low, float range) {
    for (int i = 0, below = 0; i <= LAST; i++) {
        const float wanted = low + range * (float)i / LAST;
        while (below < LAST - 1 && from->at[below + 1] < wanted)
            below++;
        const float rise = from->at[below + 1] - from->at[below];
        to->at[i] =
            ((float)below + hf_clampf((wanted - from->at[below]) / (rise + 1e-9f), 0, 1)) / LAST;
    }
    to->at[LAST + 1] = to->at[LAST];
}

static void finish_curves(hf_exposure *e) {
    e->to_stops.at[LAST + 1] = e->to_stops.at[LAST];
    e->lowest = e->to_stops.at[0];
    e->range = hf_follow(&e->to_stops, e->white) - e->lowest + 1e-6f;
    invert(&e->to_value, &e->to_stops, e->lowest, e->range);
}

void hf_follow_response(hf_exposure *exposure, const hf_curve *response, float stops) {
    for (int i = 0; i <= LAST; i++)
        exposure->to_stops.at[i] = response->at[i] - stops;
    exposure->tint[0] = exposure->tint[1] = exposure->tint[2] = 0;
    exposure->stops = stops;
    finish_curves(exposure);
}

/* The mean values of a run of ranks in both frames. */
typedef struct knot {
    float anchor, frame, count;
} knot;

/* Short runs in the shadows, where curves bend most; and none in which one frame stands still. */
static bool is_long_enough(knot first, knot last, double count) {
    const float da = last.anchor - first.anchor, db = last.frame - first.frame;
    return count >= FEWEST_SAMPLES && fminf(da, db) > 0.9f * LEVEL &&
           da + db > 3 * LEVEL + 0.04f * (first.anchor + first.frame);
}

/* Walks up both histograms in step, until either frame clips. */
static int find_knots(const hf_value_counts *counts, float anchor_white, float frame_white,
                      knot *knots) {
    const int a_end = hf_curve_entry(anchor_white - HF_WHITE_MARGIN * LEVEL),
              b_end = hf_curve_entry(frame_white - HF_WHITE_MARGIN * LEVEL);
    uint32_t a_left = counts->anchor[0], b_left = counts->frame[0];
    double a_sum = 0, b_sum = 0, count = 0;
    knot first = {0};
    int found = 0;
    for (int a = 0, b = 0;;) {
        while (!a_left && a < a_end)
            a_left = counts->anchor[++a];
        while (!b_left && b < b_end)
            b_left = counts->frame[++b];
        const knot here = {(float)a / LAST, (float)b / LAST};
        const bool ended = a == a_end || b == b_end;
        if (ended ? count >= FEWEST_SAMPLES || (count > 0 && !found)
                  : is_long_enough(first, here, count)) {
            knots[found++] =
                (knot){(float)(a_sum / count / LAST), (float)(b_sum / count / LAST), (float)count};
            a_sum = b_sum = count = 0;
        }
        if (ended || found == MOST_KNOTS)
            return found;
        const uint32_t taken = a_left < b_left ? a_left : b_left;
        first = count > 0 ? first : here;
        a_sum += (double)taken * a;
        b_sum += (double)taken * b;
        count += taken;
        a_left -= taken;
        b_left -= taken;
    }
}

/* The mid-tones count most, since there the response is least in doubt. */
static float stops_between(const knot *knots, int count, const hf_curve *response) {
    float sum = 0, total = 1e-20f;
    for (const knot *k = knots; k < knots + count; k++) {
        const float middle = fminf(k->anchor, k->frame) * (1 - fmaxf(k->anchor, k->frame)) + 1e-4f;
        const float weight = middle * middle * sqrtf(k->count);
        sum += weight * (hf_follow(response, k->frame) - hf_follow(response, k->anchor));
        total += weight;
    }
    return sum / total;
}

/* Frames that share no unclipped value: the same if they share no place either, and otherwise as
 * far apart as their medians. */
static knot medians(const hf_value_counts *counts) {
    uint32_t total = 0;
    for (int i = 0; i <= LAST; i++)
        total += counts->anchor[i];
    if (!total)
        return (knot){0.5f, 0.5f, 1};
    return (knot){(float)hf_quantile_bin(counts->anchor, total / 2) / LAST,
                  (float)hf_quantile_bin(counts->frame, total / 2) / LAST, 1};
}

/* Few samples, or light that changed between the frames, leave kinks that no camera has. Each
 * offset is replaced from a straight line through those near it. */
static void smooth(float *offsets, const knot *knots, int count) {
    float rough[MOST_KNOTS];
    for (int k = 0; k < count; k++)
        rough[k] = offsets[k];
    for (int k = 0; k < count; k++) {
        const float here = knots[k].anchor + knots[k].frame, reach = 0.6f * here + 1e-3f;
        double w = 0, wx = 0, wxx = 0, wy = 0, wxy = 0;
        for (int j = 0; j < count; j++) {
            const double x = (knots[j].anchor + knots[j].frame - here) / reach;
            const double weight = (x * x < 1 ? 1 - x * x : 0) * sqrtf(knots[j].count);
            w += weight;
            wx += weight * x;
            wxx += weight * (x * x + 0.01);
            wy += weight * rough[j];
            wxy += weight * x * rough[j];
        }
        offsets[k] = (float)((wy * wxx - wxy * wx) / (w * wxx - wx * wx));
    }
}

void hf_link_exposure(hf_exposure *frame, const hf_exposure *anchor, const hf_value_counts *counts,
                      const hf_curve *response) {
    knot knots[MOST_KNOTS];
    int count = find_knots(counts, anchor->white, frame->white, knots);
    if (!count)
        knots[count++] = medians(counts);
    frame->stops = anchor->stops + stops_between(knots, count, response);

    /* The curve is the response plus an offset, which is straight between knots and level beyond.
     */
    float offsets[MOST_KNOTS] = {0};
    for (int k = 0; k < count; k++)
        offsets[k] =
            hf_follow(&anchor->to_stops, knots[k].anchor) - hf_follow(response, knots[k].frame);
    smooth(offsets, knots, count);
    float least = -INFINITY;
    for (int i = 0, k = 0; i <= LAST; i++) {
        const float value = (float)i / LAST;
        while (k + 2 < count && knots[k + 1].frame < value)
            k++;
        const int next = hf_min(k + 1, count - 1);
        const float part = hf_clampf(
            (value - knots[k].frame) / (knots[next].frame - knots[k].frame + 1e-9f), 0, 1);
        const float stops = response->at[i] + offsets[k] + part * (offsets[next] - offsets[k]);
        least = frame->to_stops.at[i] = stops > least ? stops : least;
    }
    finish_curves(frame);
}

static float value_at(const hf_exposure *e, float stops) {
    return hf_follow(&e->to_value, (stops - e->lowest) / e->range);
}

static float top_of(const hf_exposure *e) {
    return hf_follow(&e->to_stops, e->white - HF_WHITE_MARGIN * LEVEL);
}

void hf_share_scale(hf_shared_scale *scale, const hf_exposure *anchor, const hf_exposure *frame) {
    const float low = fmaxf(anchor->lowest, frame->lowest);
    const float range = fmaxf(fminf(top_of(anchor), top_of(frame)) - low, 1e-3f);
    /* Over steps da and db it rises by da db / |(da, db)|. */
    hf_curve of_stops = {{0}};
    float a = value_at(anchor, low), b = value_at(frame, low);
    for (int i = 1; i <= LAST; i++) {
        const float stops = low + range * (float)i / LAST;
        const float da = value_at(anchor, stops) - a, db = value_at(frame, stops) - b;
        of_stops.at[i] = of_stops.at[i - 1] + da * db / sqrtf(da * da + db * db + 1e-18f);
        a += da;
        b += db;
    }
    of_stops.at[LAST + 1] = of_stops.at[LAST];
    scale->anchor_top = a;
    scale->frame_top = b;

    for (int c = 0; c < 3; c++) {
        const float bottom =
            fmaxf(anchor->lowest - anchor->tint[c], frame->lowest - frame->tint[c]);
        const float top = fminf(top_of(anchor) - anchor->tint[c], top_of(frame) - frame->tint[c]);
        for (int i = 0; i <= LAST + 1; i++) {
            scale->anchor[c].at[i] = hf_follow(
                &of_stops,
                (hf_clampf(anchor->to_stops.at[i] - anchor->tint[c], bottom, top) - low) / range);
            scale->frame[c].at[i] = hf_follow(
                &of_stops,
                (hf_clampf(frame->to_stops.at[i] - frame->tint[c], bottom, top) - low) / range);
        }
    }
    invert(&scale->slope, &of_stops, 0, 1);
    const float reach = 0.15f / range; /* of a stop, each way */
    for (int i = 0; i <= LAST + 1; i++) {
        const float place = scale->slope.at[i];
        const float rise =
            hf_follow(&of_stops, place + reach) - hf_follow(&of_stops, place - reach);
        scale->slope.at[i] = place < 1 - reach / 2 ? rise / (2 * reach * range) : 0;
    }
}
