#include "methods/paper/paper.h"

#include <math.h>

#include "bracket/gaps.h"
#include "grid/guided.h"
#include "methods/clusters.h"
#include "passes/scan.h"

/* Enough to place the cuts between clusters within a level or so. */
enum { SAMPLED_PIXELS = 1 << 20, SAMPLED_ROWS = 64 };

/* Scanning is what refuses a NaN, and that should not hang on which frames get selected. */
static void check_floats(hf_run *run, const hf_bracket *bracket, const hf_cells *cells) {
    const hf_block *mark = hf_mark(run);
    for (int frame = 0; frame < bracket->order.count; frame++) {
        if (bracket->frames[frame].format.image.sample == HDRFUSE_F32)
            hf_scan(run, bracket, &(hf_members){1, {frame}}, cells, NULL);
        hf_release(run, mark);
    }
}

/* Values below `normal` are dark; those from `bright` on are bright. */
typedef struct edges {
    float normal, bright;
} edges;

static edges find_edges(hf_run *run, const hf_bracket *bracket, int frame, bool exact) {
    const int rows =
        exact ? bracket->height
              : hf_min(bracket->height, hf_max(SAMPLED_PIXELS / bracket->width, SAMPLED_ROWS));
    const hf_histogram histogram = hf_count_levels(run, &bracket->frames[frame], rows, NULL);
    const hdrfuse_clusters clusters = hf_three_means(&histogram);
    return (edges){hf_level_edge(clusters.normal_from), hf_level_edge(clusters.bright_from)};
}

/* How far from mid-grey `frame` shows the normal frame's dark cluster, if it is the brighter of the
 * two, or else its bright cluster. */
static double miss(const hf_bracket *bracket, int frame, int normal, edges cuts) {
    const int rows = hf_min(SAMPLED_ROWS, bracket->height);
    double sum = 0;
    double count = 0;
    for (int row = 0; row < rows; row++)
        for (int x = 0; x < bracket->width; x += HF_SPAN) {
            const int y = hf_sampled_row(row, rows, bracket->height);
            const int n = hf_span_length(x, bracket->width);
            hf_span metered;
            hf_span shown;
            hf_bracket_read(bracket, normal, x, y, n, HF_LUMA_ONLY, &metered);
            hf_bracket_read(bracket, frame, x, y, n, HF_LUMA_ONLY, &shown);
            for (int i = 0; i < n; i += 4) {
                const bool inside =
                    frame > normal ? metered.y[i] < cuts.normal : metered.y[i] >= cuts.bright;
                sum += inside ? shown.y[i] - 128 / 255.0 : 0;
                count += inside;
            }
        }
    return count > 0 ? fabs(sum / count) : 0;
}

/* Exposure selection among the frames on one side of the normal one. */
static int select_frame(const hf_bracket *bracket, int normal, int step, edges cuts) {
    int best = normal + step;
    double least = miss(bracket, best, normal, cuts);
    for (int frame = best + step; frame >= 0 && frame < bracket->order.count; frame += step) {
        const double distance = miss(bracket, frame, normal, cuts);
        best = distance < least ? frame : best;
        least = fmin(distance, least);
    }
    return best;
}

/* The caller's labels are counted as the levels of a grey picture. */
static void count_given_labels(hf_run *run, const hdrfuse_plane *labels, const hf_cells *cells,
                               const hf_shares *wanted) {
    const hf_block *mark = hf_mark(run);
    const hdrfuse_image image = {cells->width, cells->height, .planes = {*labels}};
    const hf_bracket picture = {
        image.width, image.height, run->level, {.count = 1}, hf_sources_of(run, &image, 1)};
    const hf_shares shares = {0,
                              {hf_level_edge(HDRFUSE_NORMAL), hf_level_edge(HDRFUSE_BRIGHT)},
                              {wanted->reached[0], wanted->reached[1]}};
    hf_scan(run, &picture, &(hf_members){1}, cells, &shares);
    hf_release(run, mark);
}

hf_blend_maps hf_paper_blend(hf_run *run, const hf_bracket *bracket,
                             const hdrfuse_settings *settings, const hdrfuse_plane *labels) {
    const int count = bracket->order.count;
    const int normal =
        count < 3 ? bracket->order.reference : hf_clamp(bracket->order.reference, 1, count - 2);
    hf_blend_maps blend = {.members = hf_all_members(bracket),
                           .cells = hf_cells_of(bracket->width, bracket->height,
                                                settings->downsample, settings->wrap)};
    const edges cuts =
        !labels || count > 3 ? find_edges(run, bracket, normal, settings->exact) : (edges){0};
    if (count > 3) {
        check_floats(run, bracket, &blend.cells);
        blend.members = (hf_members){3,
                                     {select_frame(bracket, normal, -1, cuts), normal,
                                      select_frame(bracket, normal, 1, cuts)}};
    }

    const int members = blend.members.count, middle = hf_min(normal, 1);
    const hf_grid dark = hf_cell_grid(run, &blend.cells), bright = hf_cell_grid(run, &blend.cells);
    const hf_shares reached = {middle, {cuts.normal, cuts.bright}, {dark, bright}};
    blend.means = hf_scan(run, bracket, &blend.members, &blend.cells, labels ? NULL : &reached);
    if (labels)
        count_given_labels(run, labels, &blend.cells, &reached);
    blend.base = hf_cell_grid(run, &blend.cells);
    hf_sum_grids(run, blend.base, blend.means, members, 1 / (float)members, 0);
    hf_sum_grids(run, dark, &dark, 1, -1, 1); /* it held the share that is not dark */

    /* The filter is linear and keeps constants, so the smoothed maps add up to 1 without being
     * normalised, and the normal frame's is what the others leave. A bracket of one or two frames
     * gives it the missing frames' share too. */
    const hf_grid shares[] = {bright, dark};
    const hf_grid *others = shares + (middle == 0);
    hf_guided_filter(run, blend.base, others, members - 1, settings->radius, (float)settings->eps,
                     settings->wrap);
    blend.weights = hf_alloc(run, members, sizeof(hf_grid));
    for (int i = 0; i < members; i++)
        blend.weights[i] = i < middle   ? bright
                           : i > middle ? dark
                                        : hf_cell_grid(run, &blend.cells);
    hf_sum_grids(run, blend.weights[middle], others, members - 1, -1, 1);
    return blend;
}
