#include "bracket/calibrate.h"

#include <math.h>
#include <string.h>

#include "bracket/exposure.h"
#include "bracket/joint_histogram.h"
#include "kernels/colour.h"

enum {
    SAMPLED_ROWS = 64,
    SAMPLED_COLUMNS = 256,
    NOISE_RUN = 16,
    NOISE_BINS = 255,
    ENTRIES_PER_LEVEL = HF_CURVE_STEPS / 255
};

typedef struct sample {
    uint16_t rgb[3];   /* entries of a curve */
    uint8_t roughness; /* of the pixels after it, in sixteenths of a level; 0 if not known */
    bool present;
} sample;

typedef struct survey {
    const hf_bracket *bracket;
    int rows, columns, step;
    sample *samples; /* by frame, row and column */
    hf_exposure *exposures;
    hf_value_counts *counts; /* by frame */
    int anchors[HDRFUSE_MAX_FRAMES];
} survey;

static const sample *samples_of(const survey *s, int frame) {
    return s->samples + (ptrdiff_t)frame * s->rows * s->columns;
}

/* For white noise, the mean size of a second difference is about twice the standard deviation. */
static uint8_t roughness(const float *luma) {
    float sum = 0;
    for (int i = 1; i <= NOISE_RUN; i++)
        sum += fabsf(luma[i - 1] - 2 * luma[i] + luma[i + 1]);
    const bool clear = luma[0] > 0.02f && luma[0] < 0.85f;
    return clear ? (uint8_t)hf_clampf(sum / (2 * NOISE_RUN) * 255 * 16, 1, NOISE_BINS) : 0;
}

static void sample_row(void *context, int worker, int index) {
    const survey *s = context;
    const hf_bracket *bracket = s->bracket;
    const int y = hf_sampled_row(index % s->rows, s->rows, bracket->height);
    sample *to = s->samples + (ptrdiff_t)index * s->columns;
    for (int x = 0; x < bracket->width; x += HF_SPAN) {
        const int n = hf_span_length(x, bracket->width);
        hf_span span;
        hf_read_frame(bracket, index / s->rows, x, y, n, HF_COLOUR, &span);
        for (int i = hf_div_up(x, s->step) * s->step - x, k = 0; i < n; i += s->step, k++, to++) {
            const float luma = span.y[i], cb = span.cb[i], cr = span.cr[i];
            *to =
                (sample){{hf_curve_entry(HF_RED(luma, cr)), hf_curve_entry(HF_GREEN(luma, cb, cr)),
                          hf_curve_entry(HF_BLUE(luma, cb))},
                         .present = hf_cover_at(&span, i) > 0.5f};
            if (k % 8 == 0 && i + NOISE_RUN + 1 < n && span.opaque)
                to->roughness = roughness(span.y + i);
        }
    }
}

static uint8_t level_of(uint16_t entry) {
    return (uint8_t)((entry + ENTRIES_PER_LEVEL / 2) / ENTRIES_PER_LEVEL);
}

/* Noise is the roughness of the smoothest places, and never less than rounding gives. */
static void find_white_and_noise(void *context, int worker, int frame) {
    const survey *s = context;
    const sample *samples = samples_of(s, frame);
    hf_histogram levels = {{0}}, rough = {{0}};
    for (const sample *p = samples; p < samples_of(s, frame + 1); p++) {
        for (int c = 0; c < 3; c++)
            levels.counts[level_of(p->rgb[c])] += p->present;
        rough.counts[p->roughness]++;
    }
    const uint32_t known = s->rows * s->columns - rough.counts[0];
    const int bin = known ? 1 + hf_quantile_bin(rough.counts + 1, known / 8) : 0;
    const float noise = hypotf((float)bin / 16, 0.5f);
    /* Fine texture passes for noise, so it counts for less than the usual square. */
    s->exposures[frame] = (hf_exposure){.white = (float)hf_find_white(&levels) / 255,
                                        .noise = noise / 255,
                                        .trust = 1 / fminf(noise, 4)};
}

static bool overlap(const survey *s, int first, int second) {
    const sample *a = samples_of(s, first), *b = samples_of(s, second);
    int both = 0, own = 0;
    for (int i = 0; i < s->rows * s->columns; i++) {
        both += a[i].present && b[i].present;
        own += a[i].present;
    }
    return 50 * both > own;
}

static int sum_of(const sample *s) { return s->rgb[0] + s->rgb[1] + s->rgb[2]; }

/* Of the frame's exposure against the anchor's, where both cover; 0 if they are much alike. */
static int sign_of_gain(const sample *anchor, const sample *frame, int count) {
    int64_t a = 0, b = 0;
    for (int i = 0; i < count; i++)
        if (anchor[i].present && frame[i].present) {
            a += sum_of(&anchor[i]);
            b += sum_of(&frame[i]);
        }
    return (20 * b > 21 * a) - (20 * b < 19 * a);
}

/* Between black and white, a clearly brighter frame is brighter everywhere. Without that rule, a
 * subject could pass for all there is to match in frames that are nearly blank. */
static bool may_be_still(const sample *anchor, const sample *frame, int gain) {
    const int a = sum_of(anchor), b = sum_of(frame);
    const bool blank = hf_max(a, b) < HF_CURVE_STEPS / 4 || hf_min(a, b) > HF_CURVE_STEPS * 5 / 2;
    return anchor->present && frame->present && (blank || !gain || (b - a) * gain > 0);
}

/* Counts the values of the places that did not move. */
static void count_pair(void *context, int worker, int frame) {
    survey *s = context;
    const int reference = s->bracket->order.reference, inward = frame < reference ? 1 : -1;
    if (frame == reference)
        return;
    int anchor = frame + inward;
    while (anchor != reference && !overlap(s, frame, anchor))
        anchor += inward;
    s->anchors[frame] = anchor;

    const sample *a = samples_of(s, anchor), *b = samples_of(s, frame);
    const int gain = sign_of_gain(a, b, s->rows * s->columns);
    hf_joint_histogram joint = {0};
    for (int i = 0; i < s->rows * s->columns; i++)
        if (may_be_still(&a[i], &b[i], gain))
            hf_joint_add(&joint, level_of(a[i].rgb[1]), level_of(b[i].rgb[1]));
    hf_joint_trace(&joint);
    hf_value_counts *counts = memset(&s->counts[frame], 0, sizeof *counts);
    for (int i = 0; i < s->rows * s->columns; i++)
        if (may_be_still(&a[i], &b[i], gain) &&
            hf_joint_is_still(&joint, level_of(a[i].rgb[1]), level_of(b[i].rgb[1])))
            for (int c = 0; c < 3; c++) {
                counts->anchor[a[i].rgb[c]]++;
                counts->frame[b[i].rgb[c]]++;
            }
}

static int most_of(const sample *p) { return hf_max(hf_max(p->rgb[0], p->rgb[1]), p->rgb[2]); }
static int least_of(const sample *p) { return hf_min(hf_min(p->rgb[0], p->rgb[1]), p->rgb[2]); }

static bool is_mid_tone(const sample *p) {
    return p->present && least_of(p) > HF_CURVE_STEPS / 16 && most_of(p) < HF_CURVE_STEPS * 7 / 8;
}

enum { PER_STOP = 128, BINS = 2 * PER_STOP + 1, FEWEST_VOTES = 64 };

/* Another white balance moves every colour alike. A median that is slight, or within the spread of
 * the votes, is the camera's processing: many take the colour out of shadows. */
static float agreed_tint(const uint32_t votes[BINS], uint32_t total) {
    const float slight = 0.03f * PER_STOP;
    const float median = (float)(hf_quantile_bin(votes, total / 2) - PER_STOP);
    const float spread =
        (float)(hf_quantile_bin(votes, total / 4 * 3) - hf_quantile_bin(votes, total / 4));
    return median / PER_STOP * hf_clampf(fabsf(median) / fmaxf(slight, spread) - 1, 0, 1);
}

/* The median by which each channel departs from the curve more than the others do. Greys count
 * most, since strong colours depart by themselves. */
static void find_tint(const survey *s, int frame, int anchor) {
    const sample *a = samples_of(s, anchor), *b = samples_of(s, frame);
    const hf_exposure *inner = &s->exposures[anchor];
    hf_exposure *own = &s->exposures[frame];
    uint32_t counts[3][BINS] = {{0}}, total = 0;
    for (int i = 0; i < s->rows * s->columns; i += 3) {
        if (!is_mid_tone(&a[i]) || !is_mid_tone(&b[i]))
            continue;
        const sample *lit = frame > anchor ? &b[i] : &a[i];
        const int votes = 5 * least_of(lit) > 4 * most_of(lit) ? 3 : 1;
        float stops[3];
        for (int c = 0; c < 3; c++)
            stops[c] = own->to_stops.at[b[i].rgb[c]] - inner->to_stops.at[a[i].rgb[c]];
        const float common = (stops[0] + stops[1] + stops[2]) / 3;
        for (int c = 0; c < 3; c++)
            counts[c][(int)hf_clampf((stops[c] - common + 1) * PER_STOP + 0.5f, 0, BINS - 1)] +=
                votes;
        total += votes;
    }
    for (int c = 0; c < 3; c++)
        own->tint[c] = inner->tint[c] + (total < FEWEST_VOTES ? 0 : agreed_tint(counts[c], total));
}

void hf_calibrate(hf_run *run, const hf_bracket *bracket, const hf_curve *response,
                  hf_exposure *exposures) {
    const int count = bracket->order.count;
    survey s = {bracket, .rows = hf_min(SAMPLED_ROWS, bracket->height),
                .step = hf_div_up(bracket->width, SAMPLED_COLUMNS), .exposures = exposures};
    s.columns = hf_div_up(bracket->width, s.step);
    const hf_block *mark = hf_mark(run);
    s.samples = hf_alloc(run, (size_t)count * s.rows * s.columns, sizeof(sample));
    s.counts = hf_alloc(run, count, sizeof *s.counts);
    hf_parallel(run, count * s.rows, sample_row, &s);
    hf_parallel(run, count, find_white_and_noise, &s);
    /* A plain bright sky in the darkest frame piles up just as clipping does. */
    if (count > 1)
        exposures[0].white = fmaxf(exposures[0].white, exposures[1].white);
    hf_parallel(run, count, count_pair, &s);

    hf_follow_response(&exposures[bracket->order.reference], response, 0);
    for (int turn = 1; turn < count; turn++) {
        const int frame = hf_outward(bracket, turn);
        hf_link_exposure(&exposures[frame], &exposures[s.anchors[frame]], &s.counts[frame],
                         response);
        find_tint(&s, frame, s.anchors[frame]);
    }
    hf_release(run, mark);
}

const hf_exposure *hf_linear_exposures(hf_run *run, const hf_bracket *bracket, const double *times,
                                       const hdrfuse_response *response) {
    const hf_curve curve = hf_response_curve(response);
    hf_exposure *exposures = hf_alloc(run, bracket->order.count, sizeof *exposures);
    hf_calibrate(run, bracket, &curve, exposures);
    for (int frame = 0; frame < bracket->order.count; frame++)
        hf_follow_response(&exposures[frame], &curve,
                           times ? (float)log2(times[bracket->order.index[frame]])
                                 : exposures[frame].stops);
    return exposures;
}
