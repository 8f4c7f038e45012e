#include "bracket/gaps.h"

#include "bracket/level_curves.h"
#include "kernels/predict.h"

/* Enlarges a grid of cells over a span. True, with nothing written, if it is all ones there. */
static bool enlarge(const hf_bracket *bracket, const hf_cells *cells, hf_grid grid, int x, int y,
                    int n, float *pixels) {
    const hf_rows_kernels *kernels = bracket->frames->rows;
    const hf_between at = hf_locate(y, cells->side);
    const int first = x / cells->side;
    const int count = (x + n - 1) / cells->side - first + 3;
    const float *above = hf_row(grid, at.before) + first - 1;
    const float *below = above + grid.stride;
    if (kernels->all_ones(above, count) && kernels->all_ones(below, count))
        return true;
    float row[HF_SPAN_ROOM + HF_WIDEST];
    for (int i = 0; i < count; i++)
        row[i] = above[i] + at.part * (below[i] - above[i]);
    hf_enlarge(kernels, cells, row + 1, x % cells->side, n, pixels);
    return false;
}

/* How far each pixel of a span that hf_read gave is both covered and kept. True, with `presence`
 * left unset, if all of them wholly are. */
static bool find_presence(const hf_bracket *bracket, int frame, int x, int y, int n,
                          const hf_span *span, float *presence) {
    const bool all_kept = !bracket->keep || enlarge(bracket, &bracket->keep_cells,
                                                    bracket->keep[frame], x, y, n, presence);
    for (int i = 0; !span->opaque && i < n; i++)
        presence[i] = all_kept ? span->cover[i] : presence[i] * span->cover[i];
    return all_kept && span->opaque;
}

/* A span being completed. Its channels hold sums, weighted by what `gathered` adds up. */
typedef struct patch {
    hf_span *span;
    bool colour;
    float gathered[HF_SPAN_ROOM + HF_WIDEST]; /* a kernel may start anywhere in it */
    int start, end;                           /* of the pixels that still lack something */
} patch;

static void narrow_to_gaps(patch *p) {
    while (p->start < p->end && p->gathered[p->start] >= HF_ENOUGH)
        p->start++;
    while (p->start < p->end && p->gathered[p->end - 1] >= HF_ENOUGH)
        p->end--;
}

static void scale_gaps(patch *p, int start, int end, bool divide) {
    for (int i = start; i < end; i++) {
        const float factor = divide ? 1 / (p->gathered[i] + 1e-12f) : p->gathered[i];
        p->span->y[i] *= factor;
        if (p->colour) {
            p->span->cb[i] *= factor;
            p->span->cr[i] *= factor;
        }
    }
}

static void add(float *restrict to, const float *restrict from, int n) {
    for (int i = 0; i < n; i++)
        to[i] += from[i];
}

static void predict_from(const hf_bracket *bracket, int frame, int donor, int x, int y, patch *p) {
    const int start = p->start, n = p->end - start;
    const hf_source *source = &bracket->frames[donor];
    const hf_curve *curves = hf_curves(bracket->curves, donor, frame);
    hf_span given, *span = p->span;
    float shares[HF_SPAN_ROOM];
    hf_read(source, x + start, y, n, HF_COLOUR, &given);
    if (find_presence(bracket, donor, x + start, y, n, &given, shares))
        for (int i = 0; i < n; i++)
            shares[i] = 1;
    if (!span->opaque)
        for (int i = 0; i < n; i++) {
            const bool gives = p->gathered[start + i] < HF_ENOUGH && shares[i] > 0;
            const float offered = gives ? hf_cover_at(&given, i) : 0;
            const float own = span->cover[start + i];
            span->cover[start + i] = own < offered ? offered : own;
        }
    const hf_prediction prediction = {{curves[0].at, curves[1].at, curves[2].at}, donor > frame};
    hf_predict(bracket->level)->from_donor(&given, shares, p->gathered + start, &prediction, n);
    add(p->gathered + start, shares, n);
    add(span->y + start, given.y, n);
    if (p->colour) {
        add(span->cb + start, given.cb, n);
        add(span->cr + start, given.cr, n);
    }
}

static void show_extrapolated(const hf_bracket *bracket, int frame, int x, int y, const patch *p) {
    const hf_cells cells = hf_cells_of(bracket->width, bracket->height, HF_CELL, HDRFUSE_WRAP_NONE);
    float means[HF_SPAN_ROOM];
    const bool white = enlarge(bracket, &cells, bracket->extrapolated[frame], x, y, p->end, means);
    for (int i = p->start; i < p->end; i++)
        if (p->gathered[i] == 0)
            p->span->y[i] = white ? 1 : means[i];
}

/* Completes a span that hf_read gave. */
static void fill_gaps(const hf_bracket *bracket, int frame, int x, int y, int n,
                      hf_channels channels, hf_span *span) {
    patch p;
    if (find_presence(bracket, frame, x, y, n, span, p.gathered))
        return;
    p.span = span;
    p.colour = channels == HF_COLOUR;
    p.start = 0;
    p.end = n;
    narrow_to_gaps(&p);
    const int start = p.start;
    const int end = p.end;
    scale_gaps(&p, start, end, false);
    /* A brighter neighbour comes first, having less noise. */
    for (int step = 1; step < 2 * bracket->order.count && p.start < p.end; step++) {
        const int donor = step % 2 ? frame + (step + 1) / 2 : frame - step / 2;
        if (donor < 0 || donor >= bracket->order.count)
            continue;
        predict_from(bracket, frame, donor, x, y, &p);
        narrow_to_gaps(&p);
    }
    scale_gaps(&p, start, end, true);
    if (bracket->extrapolated && p.start < p.end)
        show_extrapolated(bracket, frame, x, y, &p);
}

void hf_bracket_read(const hf_bracket *bracket, int frame, int x, int y, int n,
                     hf_channels channels, hf_span *span) {
    hf_read(&bracket->frames[frame], x, y, n, channels, span);
    if (!span->opaque || bracket->keep)
        fill_gaps(bracket, frame, x, y, n, channels, span);
}

void hf_bracket_read_all(const hf_bracket *bracket, const hf_members *members, int x, int y, int n,
                         hf_channels channels, hf_span *spans) {
    for (int i = 0; i < members->count; i++)
        hf_bracket_read(bracket, members->frames[i], x, y, n, channels, &spans[i]);
}
