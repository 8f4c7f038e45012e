#include "bracket/level_curves.h"

#include "bracket/joint_histogram.h"

/* Beyond eight frames the rows thin out, as the pairs grow with the square of the count. */
enum { SAMPLED_ROWS = 96, SAMPLED_COLUMNS = 384 };

struct hf_level_curves {
    int count;
    hf_curve curves[][3]; /* by from * count + to */
};

typedef struct sample {
    uint8_t rgb[3];
    bool present;
} sample;

typedef struct matching {
    const hf_bracket *bracket;
    int rows, columns, step;
    sample *samples; /* by frame, row and column */
    hf_level_curves *curves;
} matching;

const hf_curve *hf_curves(const hf_level_curves *tones, int from, int to) {
    return tones->curves[from * tones->count + to];
}

static uint8_t to_level(float value) { return (uint8_t)hf_clampf(value * 255 + 0.5f, 0, 255); }

static void sample_row(void *context, int worker, int index) {
    const matching *m = context;
    const hf_bracket *bracket = m->bracket;
    const int frame = index / m->rows;
    const int y = hf_sampled_row(index % m->rows, m->rows, bracket->height);
    sample *row = m->samples + (ptrdiff_t)index * m->columns;
    for (int x = 0; x < bracket->width; x += HF_SPAN) {
        const int n = hf_span_length(x, bracket->width);
        hf_span span;
        hf_read(&bracket->frames[frame], x, y, n, HF_COLOUR, &span);
        bracket->frames[frame].format.kernels->to_rgb(&span, n);
        for (int i = hf_div_up(x, m->step) * m->step - x; i < n; i += m->step)
            *row++ = (sample){{to_level(span.y[i]), to_level(span.cb[i]), to_level(span.cr[i])},
                              hf_cover_at(&span, i) > 0.5f};
    }
}

/* A sample leaves kinks in a curve, which differ between channels and would show as coloured bands.
 * The step up to the clipped levels is real. */
static void smooth(hf_curve *curve) {
    enum { PASSES = 24 };
    for (int pass = 0; pass < PASSES; pass++) {
        const hf_curve rough = *curve;
        for (int level = 1; level < HF_CLIPPED_FROM - 1; level++)
            curve->at[level] =
                (rough.at[level - 1] + 2 * rough.at[level] + rough.at[level + 1]) / 4;
    }
}

/* Cameras clip at anything from 250 up, and a channel wavers there. Into a darker frame the curve
 * is steepest at that end, and would turn the wavering into strong colours. */
static void level_off(hf_curve *curve, const hf_histogram *from) {
    float sum = 0;
    float count = 0;
    for (int level = HF_CLIPPED_FROM; level < HF_LEVELS; level++) {
        sum += (float)from->counts[level] * curve->at[level];
        count += (float)from->counts[level];
    }
    if (curve->at[HF_CLIPPED_FROM - 1] > 0.95f)
        return;
    for (int level = HF_CLIPPED_FROM; level < HF_LEVELS; level++)
        curve->at[level] = count > 0 ? sum / count : curve->at[HF_CLIPPED_FROM];
}

/* Each level goes to the mean of the other frame's samples that hold the same ranks. Levels that do
 * not occur are bridged by straight lines, out to black and white. */
static void match(hf_curve *curve, const hf_histogram *from, const hf_histogram *to) {
    int last = 0;
    int target = 0;
    uint32_t left = to->counts[0];
    curve->at[0] = 0;
    for (int level = 0; level < HF_LEVELS; level++) {
        const uint32_t count = from->counts[level];
        if (!count && level < HF_LEVELS - 1)
            continue;
        uint32_t sum = 0;
        for (uint32_t wanted = count; wanted;) {
            while (!left)
                left = to->counts[++target];
            const uint32_t taken = wanted < left ? wanted : left;
            sum += taken * target;
            wanted -= taken;
            left -= taken;
        }
        curve->at[level] = count ? (float)sum / (float)count / 255 : 1;
        for (int i = last + 1; i < level; i++)
            curve->at[i] = curve->at[last] + (curve->at[level] - curve->at[last]) *
                                                 (float)(i - last) / (float)(level - last);
        last = level;
    }
    level_off(curve, from);
    smooth(curve);
    curve->at[HF_LEVELS] = curve->at[HF_LEVELS - 1];
}

static void match_pair(const matching *m, int first, int second) {
    const int size = m->rows * m->columns;
    const sample *a = m->samples + (ptrdiff_t)first * size;
    const sample *b = m->samples + (ptrdiff_t)second * size;
    hf_joint_histogram joints[3] = {0};
    for (int i = 0; i < size; i++)
        for (int c = 0; a[i].present && b[i].present && c < 3; c++)
            hf_joint_add(&joints[c], a[i].rgb[c], b[i].rgb[c]);
    for (int c = 0; c < 3; c++)
        hf_joint_trace(&joints[c]);

    hf_histogram of_a[3] = {0};
    hf_histogram of_b[3] = {0};
    for (int i = 0; i < size; i++)
        for (int c = 0; a[i].present && b[i].present && c < 3; c++)
            if (hf_joint_is_still(&joints[c], a[i].rgb[c], b[i].rgb[c])) {
                of_a[c].counts[a[i].rgb[c]]++;
                of_b[c].counts[b[i].rgb[c]]++;
            }
    for (int c = 0; c < 3; c++) {
        match(&m->curves->curves[first * m->curves->count + second][c], &of_a[c], &of_b[c]);
        match(&m->curves->curves[second * m->curves->count + first][c], &of_b[c], &of_a[c]);
    }
}

static void match_if_ordered(void *context, int worker, int pair) {
    const matching *m = context;
    const int count = m->curves->count;
    if (pair / count < pair % count)
        match_pair(m, pair / count, pair % count);
}

const hf_level_curves *hf_match_levels(hf_run *run, const hf_bracket *bracket) {
    const int count = bracket->order.count;
    matching m = {.bracket = bracket,
                  .rows = hf_min(SAMPLED_ROWS * 8 / hf_max(count, 8), bracket->height),
                  .step = hf_div_up(bracket->width, SAMPLED_COLUMNS)};
    m.columns = hf_div_up(bracket->width, m.step);
    m.curves =
        hf_alloc(run, 1, sizeof *m.curves + (size_t)count * count * sizeof m.curves->curves[0]);
    m.curves->count = count;
    const hf_block *mark = hf_mark(run);
    m.samples = hf_alloc(run, (size_t)count * m.rows * m.columns, sizeof(sample));
    hf_parallel(run, count * m.rows, sample_row, &m);
    hf_parallel(run, count * count, match_if_ordered, &m);
    hf_release(run, mark);
    return m.curves;
}
