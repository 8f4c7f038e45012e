#include "align/view.h"

#include <math.h>

enum { SAMPLES = 16384, QUANTILES = 1024, KNOTS = 32 };

typedef struct histogram {
    int counts[HF_TONES];
    int total;
} histogram;

static void count_tone(histogram *tones, float luma) {
    tones->counts[(int)hf_clampf(luma * HF_TONES, 0, HF_TONES - 1)]++;
    tones->total++;
}

static float base_luma(const hf_pyramid *pyramid, hf_point point) {
    const int base = pyramid->base, width = pyramid->width >> base;
    const hf_point at = hf_to_level(point, base);
    if (!(at.x >= 0 && at.y >= 0 && at.x <= width - 1 && at.y <= (pyramid->height >> base) - 1))
        return NAN;
    return pyramid->levels[base][(size_t)(at.y + 0.5) * width + (size_t)(at.x + 0.5)];
}

static void count_shared_tones(const hf_pair *pair, const hf_motion *motion, histogram tones[2]) {
    const hf_pyramid *anchor = pair->anchor.pyramid;
    const int width = anchor->width >> anchor->base, height = anchor->height >> anchor->base;
    const int step = (int)sqrt((double)width * height / SAMPLES) + 1;
    for (int y = 0; y < height; y += step)
        for (int x = y / step % step; x < width; x += step) {
            const hf_point point = hf_from_level((hf_point){x, y}, anchor->base);
            const float a = anchor->levels[anchor->base][(size_t)y * width + x];
            const float b = base_luma(pair->frame.pyramid, hf_move(motion, point));
            if (isnan(a + b))
                continue;
            count_tone(&tones[0], a);
            count_tone(&tones[1], b);
        }
}

/* Quantiles in bins, from the darkest sample to the brightest. */
static void find_quantiles(const histogram *tones, int quantiles[QUANTILES + 1]) {
    int bin = 0, below = 0;
    for (int i = 0; i <= QUANTILES; i++) {
        const int64_t rank = (int64_t)i * (tones->total - 1) / QUANTILES;
        while (bin < HF_TONES - 1 && below + tones->counts[bin] <= rank)
            below += tones->counts[bin++];
        quantiles[i] = bin;
    }
}

static void extend_curve(float *curve, int from, int to, float rise) {
    for (int i = from + 1; i <= to; i++)
        curve[i] = curve[from] + rise * (float)(i - from) / (float)(to - from);
}

/* Extends both curves from the tones `at` to the tones (a, b). Over steps da and db each rises by
 * da db / |(da, db)|, which makes the noise in their difference the same at every tone. */
static void add_knot(hf_pair *pair, int at[2], int a, int b) {
    const float da = (float)(a - at[0]), db = (float)(b - at[1]);
    const float rise = da * db / fmaxf(sqrtf(da * da + db * db), 1) / HF_TONES;
    extend_curve(pair->anchor.curve, at[0], a, rise);
    extend_curve(pair->frame.curve, at[1], b, rise);
    at[0] = a;
    at[1] = b;
}

void hf_match_exposures(hf_pair *pair, hf_motion motion) {
    histogram tones[2] = {{{0}, 0}, {{0}, 0}};
    int a[QUANTILES + 1], b[QUANTILES + 1], at[2] = {0, 0};
    count_shared_tones(pair, &motion, tones);
    find_quantiles(&tones[0], a);
    find_quantiles(&tones[1], b);

    const int spacing = hf_max((a[QUANTILES] - a[0] + b[QUANTILES] - b[0]) / KNOTS, 8);
    pair->anchor.curve[0] = pair->frame.curve[0] = 0;
    for (int i = 0; i <= QUANTILES; i++)
        if (a[i] - at[0] + b[i] - at[1] >= spacing)
            add_knot(pair, at, a[i], b[i]);
    add_knot(pair, at, HF_TONES, HF_TONES);
}

void hf_view_window(const hf_view *view, int level, hf_window *window) {
    hf_read_window(view->pyramid, level, window);
    view->pyramid->kernels->follow_curve(window, view->curve);
}

hf_point hf_view_patch(const hf_view *view, int level, hf_point site, hf_window *patch) {
    const int width = view->pyramid->width >> level, height = view->pyramid->height >> level;
    const hf_point centre = hf_to_level(site, level);
    patch->left = hf_clamp((int)centre.x + 1 - patch->width / 2, 0, width - patch->width);
    patch->top = hf_clamp((int)centre.y + 1 - patch->height / 2, 0, height - patch->height);
    hf_view_window(view, level, patch);
    return (hf_point){patch->left + (patch->width - 1) / 2.0,
                      patch->top + (patch->height - 1) / 2.0};
}
