/* Exposure selection: for each luminance cluster, the time that brings its mean to mid-grey.
 *
 * The paper maps the cluster's mean level through the response. Here every level is mapped and the
 * mean is taken afterwards, which also holds for a wide cluster on a bent part of the curve. A
 * `gain` is the natural logarithm of a time over the metering time. */
#include "methods/selection.h"

#include <math.h>

#include "bracket/response.h"
#include "methods/clusters.h"

enum {
    SAMPLED_PIXELS = 1 << 18,
    FEWEST_ROWS = 80,
    CRUSHED_BELOW = 3,
    WELL_EXPOSED_FROM = 32,
    WELL_EXPOSED_TO = 224,
    BISECTIONS = 32
};

/* How far past `clipped_from` a clipped pixel is taken to lie; found best on real sweeps. */
static const double HEADROOM = 3 * HF_STOP;

/* Black says nothing of how dark it is, so the search needs an end. */
static const double MAX_GAIN = 12 * HF_STOP;

/* A scene needs a bracket if one frame would lose more than this share of it. */
static const double TOLERATED_LOSS = 0.01;

typedef struct metering {
    hdrfuse_response response;
    hf_histogram histogram;
    int white, clipped_from; /* the frame's own white, and the levels near enough to pass for it */
    double clipped;          /* the share of the pixels from there up that are clipped */
} metering;

static double level_at(const hdrfuse_response *response, double log_exposure) {
    const double *curve = response->log_exposure;
    if (log_exposure <= curve[0])
        return 0;
    if (log_exposure >= curve[HF_LEVELS - 1])
        return HF_LEVELS - 1;
    int below = 0;
    for (int step = HF_LEVELS / 2; step; step /= 2)
        below += curve[below + step] <= log_exposure ? step : 0;
    return below + (log_exposure - curve[below]) / (curve[below + 1] - curve[below]);
}

static double count_between(const hf_histogram *histogram, int from, int end) {
    double count = 0;
    for (int level = from; level < end; level++)
        count += histogram->counts[level];
    return count;
}

/* Clipping piles pixels up in the top levels, beyond what the levels just below lead one to expect.
 * A soft shoulder also crowds them, but only in proportion to the exposures that they span. */
static double clipped_share(const metering *m) {
    const int lead_in = m->clipped_from - (HF_WHITE_MARGIN + 1);
    const double *curve = m->response.log_exposure;
    const double top = count_between(&m->histogram, m->clipped_from, HF_LEVELS);
    const double density = count_between(&m->histogram, lead_in, m->clipped_from) /
                           fmax(curve[m->clipped_from] - curve[lead_in], 1e-9);
    const double surplus = top - density * (curve[m->white] - curve[m->clipped_from]);
    return top > 0 ? fmax(surplus, m->histogram.counts[m->white]) / top : 0;
}

/* The mean that the pixels now at levels from..end - 1 would have after a gain. */
static double predicted_mean(const metering *m, int from, int end, double gain) {
    const double *curve = m->response.log_exposure;
    const double if_clipped = level_at(&m->response, curve[m->clipped_from] + HEADROOM + gain);
    double sum = 0;
    for (int level = from; level < end; level++) {
        double predicted = level_at(&m->response, curve[level] + gain);
        if (level >= m->clipped_from)
            predicted += m->clipped * fmax(if_clipped - predicted, 0);
        sum += m->histogram.counts[level] * predicted;
    }
    return sum / count_between(&m->histogram, from, end);
}

static double gain_to_mid_grey(const metering *m, int from, int end) {
    double gain = 0;
    for (int i = 1; i <= BISECTIONS; i++) {
        const double mean = predicted_mean(m, from, end, gain);
        gain += ((mean < HF_MID_GREY) - (mean > HF_MID_GREY)) * ldexp(MAX_GAIN, -i);
    }
    return gain;
}

/* By hdrfuse_label. An empty normal cluster lies midway between the others, and an empty outer one
 * follows the normal one. */
static void choose_gains(const metering *m, const hdrfuse_clusters *clusters, double gains[3]) {
    const int cuts[] = {0, clusters->normal_from, clusters->bright_from, HF_LEVELS};
    double sum = 0;
    int occupied = 0;
    for (int k = 0; k < 3; k++) {
        gains[k] = clusters->share[k] > 0 ? gain_to_mid_grey(m, cuts[k], cuts[k + 1]) : 0;
        sum += gains[k];
        occupied += clusters->share[k] > 0;
    }
    const double normal =
        clusters->share[HDRFUSE_NORMAL] > 0 ? gains[HDRFUSE_NORMAL] : sum / hf_max(occupied, 1);
    for (int k = 0; k < 3; k++)
        gains[k] = clusters->share[k] > 0 ? gains[k] : normal;
}

/* Pixels that the metering frame clipped count as lost, since their range is unknown. */
static bool needs_bracket(const metering *m, double gain) {
    double lost = 0;
    for (int level = 0; level < HF_LEVELS; level++) {
        const double predicted = level_at(&m->response, m->response.log_exposure[level] + gain);
        if (level < CRUSHED_BELOW || predicted < WELL_EXPOSED_FROM || predicted > WELL_EXPOSED_TO)
            lost += m->histogram.counts[level];
        else if (level >= m->clipped_from)
            lost += m->histogram.counts[level] * m->clipped;
    }
    return lost > TOLERATED_LOSS * count_between(&m->histogram, 0, HF_LEVELS);
}

hdrfuse_selection hf_select_exposures(hf_run *run, const hdrfuse_image *image,
                                      const hdrfuse_response *response, hf_times times) {
    const hf_source source = hf_source_of(image, run->level);
    const int rows = hf_max(SAMPLED_PIXELS / image->width, FEWEST_ROWS);
    metering m = {*response, hf_count_levels(run, &source, hf_min(rows, image->height), "image")};
    const int white = hf_find_white(&m.histogram), last = HF_LEVELS - 1;
    m.white = white < last - HF_WHITE_MARGIN ? white : last;
    m.clipped_from = m.white - HF_WHITE_MARGIN;
    m.clipped = clipped_share(&m);
    hdrfuse_selection selection = {.clusters = hf_three_means(&m.histogram)};
    double gains[3];
    choose_gains(&m, &selection.clusters, gains);

    double *const chosen[] = {&selection.under, &selection.normal, &selection.over};
    for (int frame = 0; frame < 3; frame++) {
        const double wanted = times.metered * exp(gains[HDRFUSE_BRIGHT - frame]);
        *chosen[frame] = fmin(fmax(wanted, times.shortest), times.longest);
        selection.clamped[frame] = (wanted > times.longest) - (wanted < times.shortest);
    }
    selection.needs_bracket = needs_bracket(&m, log(selection.normal / times.metered));
    return selection;
}
