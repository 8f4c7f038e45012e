/* A homography takes a row to a straight line in the frame. So the frame is first interpolated down
 * each column to that line, and then along the line: 4 + 4 taps in place of 16. Both passes break
 * into long runs whose taps are consecutive in memory, so nothing is gathered, and no state is kept
 * between spans. */
#include "warp.h"

#include <limits.h>
#include <math.h>

/* The hardware cannot foresee a slanted path, so the rows of spans to come are asked for. */
enum { PREFETCH_ROWS = 4, CACHE_LINE = 64 };

static const double MOST_BEND = 0.04; /* pixels by which a piece may depart from even steps */
static const double MOST_STRETCH = 0.5;

/* Pixel i of a span goes to (start + i * step) in homogeneous coordinates. */
typedef struct ray {
    double start[3], step[3];
} ray;

/* Pixels first..first + n - 1 of a span go to (x + i * dx, y + i * dx * slope). */
typedef struct piece {
    int first, n;
    double x, y, dx, slope;
} piece;

typedef struct range {
    int first, end;
} range;

typedef struct held_row {
    hf_span span;
    int y;
    range columns;
} held_row;

static int floor_of(double x) { return (int)x - (x < (int)x); }

static ray ray_of(const double *m, int x, int y) {
    const double sign = m[8] < 0 ? -1 : 1;
    ray r;
    for (int k = 0; k < 3; k++, m += 3) {
        r.start[k] = sign * (m[0] * x + m[1] * y + m[2]);
        r.step[k] = sign * m[0];
    }
    return r;
}

/* Keeps the pixels i at which start + i * step > 0. */
static void keep_positive(range *pixels, double start, double step) {
    const bool first = start + pixels->first * step > 0,
               last = start + (pixels->end - 1) * step > 0;
    if (first && last)
        return;
    const int crossing = (int)fmin(fmax(ceil(-start / step), pixels->first), pixels->end);
    if (last)
        pixels->first = crossing;
    else
        pixels->end = first ? crossing : pixels->first;
}

/* The frame's pixels reach half a pixel past their centres. */
static range covered_pixels(const ray *r, const hdrfuse_image *image, int n) {
    range pixels = {0, n};
    for (int axis = 0; axis < 2; axis++) {
        const double high = (axis ? image->height : image->width) - 0.5;
        keep_positive(&pixels, r->start[axis] + 0.5 * r->start[2],
                      r->step[axis] + 0.5 * r->step[2]);
        keep_positive(&pixels, high * r->start[2] - r->start[axis],
                      high * r->step[2] - r->step[axis]);
    }
    return pixels;
}

/* Held near the frame, whatever rounding has done to an extreme transform. */
static double position(const ray *r, int axis, double i, int size) {
    const double at = (r->start[axis] + i * r->step[axis]) / (r->start[2] + i * r->step[2]);
    return at > -1 ? (at < size ? at : size) : -1;
}

/* The longest piece of up to n pixels that is even, and near enough to a row. A transform that no
 * hand could make, such as a quarter turn, comes down to single pixels. */
static piece next_piece(const ray *r, const hdrfuse_image *image, int first, int n) {
    const double x = position(r, 0, first, image->width), y = position(r, 1, first, image->height);
    for (; n > 1; n = n > 2 * HF_WIDEST ? hf_padded(n / 2) : n / 2) {
        const double run = position(r, 0, first + n - 1, image->width) - x;
        const double rise = position(r, 1, first + n - 1, image->height) - y;
        const double middle = position(r, 0, first + (n - 1) / 2.0, image->width) - x;
        if (fabs(middle - run / 2) <= MOST_BEND && fabs(run - (n - 1)) <= MOST_STRETCH * (n - 1) &&
            fabs(rise) <= run)
            return (piece){first, n, x, y, run / (n - 1), rise / run};
    }
    return (piece){first, 1, x, y, 1, 0};
}

/* Sets the run to those of up to `most` samples, at + i * step, that share a whole part, and
 * returns that. */
static int next_run(hf_tap_run *run, double at, double step, int most) {
    const int whole = floor_of(at);
    const double room = step > 0 ? whole + 1 - at : at - whole;
    run->n = room < fabs(step) * (most - 1) ? (int)(room / fabs(step)) + 1 : most;
    run->phase = (float)(at - whole);
    run->step = (float)step;
    return whole;
}

static void prefetch(const hf_format *format, int x, int y, int n) {
    const hdrfuse_image *image = &format->image;
    y = hf_clamp(y, 0, image->height - 1);
    for (const hf_bundle *b = format->bundles; b < format->bundles + format->bundle_count; b++) {
        const int halved = hf_shift_x(image, b->channels[0]);
        const char *first =
            hf_address(&b->plane, x >> halved, y >> hf_shift_y(image, b->channels[0]));
        const int bytes = (n >> halved) * b->slots * hf_sample_size(image->sample);
        for (int offset = 0; offset < bytes; offset += CACHE_LINE)
            __builtin_prefetch(first + offset, 0, 2);
    }
}

/* Whether the run, whose second taps start at (x, y), could be read from 8-bit pixels directly. */
static bool interpolate_rgb8(const hf_source *source, int x, int y, const hf_tap_run *run,
                             hf_line *line) {
    static const int below[] = {-1, 0, 1, 2, PREFETCH_ROWS};
    const hf_format *format = &source->format;
    if (!format->rgb8.size || x + hf_padded(run->n) > format->image.width)
        return false;
    const uint8_t *rows[HF_TAPS + 1];
    for (int i = 0; i <= HF_TAPS; i++)
        rows[i] = hf_address(&format->bundles[0].plane, x,
                             hf_clamp(y + below[i], 0, format->image.height - 1));
    source->warp->down_rgb8(line, rows, format->rgb8, run);
    return true;
}

/* The same for any format. A row is a tap of four runs in turn, so it is converted for them all,
 * as far as column `end`. */
static void interpolate_any(const hf_source *source, int x, int y, int end, const hf_tap_run *run,
                            held_row held[HF_TAPS], hf_line *line) {
    const hdrfuse_image *image = &source->format.image;
    const hf_span *rows[HF_TAPS];
    int offsets[HF_TAPS];
    for (int tap = 0; tap < HF_TAPS; tap++) {
        const int row = y + tap - 1;
        held_row *h = &held[(unsigned)row % HF_TAPS];
        if (h->y != row || x + run->n > h->columns.end ||
            x + hf_padded(run->n) > h->columns.first + HF_SPAN_ROOM) {
            const float rows_left =
                run->step > 0 ? (float)tap + 1 - run->phase : (float)(3 - tap) + run->phase;
            const int wanted =
                (int)hf_clampf(rows_left / fabsf(run->step) + 2, (float)run->n, (float)(end - x));
            const int n = hf_min(hf_min(hf_padded(wanted), HF_SPAN_ROOM), image->width - x);
            h->y = row;
            h->columns = (range){x, x + n};
            hf_read_unmoved(source, x, hf_clamp(row, 0, image->height - 1), n, run->channels,
                            &h->span);
        }
        rows[tap] = &h->span;
        offsets[tap] = x - h->columns.first;
    }
    prefetch(&source->format, x, y + PREFETCH_ROWS, run->n);
    source->warp->down(line, rows, offsets, run);
}

static void repeat_column(hf_line *line, int from, int first, int end) {
    for (int to = first; to < end; to++)
        for (int channel = 0; channel < 4; channel++)
            line->channels[channel][to] = line->channels[channel][from];
}

/* Fills the line from column `left` to past the piece's last tap, repeating the frame's border. */
static void read_line(const hf_source *source, const piece *p, int left, hf_tap_run run,
                      hf_line *line) {
    const int end = floor_of(p->x + (p->n - 1) * p->dx) + HF_TAPS;
    const range inside = {hf_max(left, 0), hf_min(end, source->format.image.width)};
    held_row held[HF_TAPS];
    for (int tap = 0; tap < HF_TAPS; tap++)
        held[tap].y = INT_MIN;
    for (int x = inside.first; x < inside.end; x += run.n) {
        const int y = next_run(&run, p->y + (x - p->x) * p->slope, p->slope,
                               hf_min(inside.end - x, HF_SPAN_ROOM));
        run.to = x - left;
        if (!interpolate_rgb8(source, x, y, &run, line))
            interpolate_any(source, x, y, inside.end, &run, held, line);
    }
    repeat_column(line, inside.first - left, 0, inside.first - left);
    repeat_column(line, inside.end - 1 - left, inside.end - left, end - left);
}

static void read_piece(const hf_source *source, const piece *p, hf_tap_run run, hf_span *span) {
    const int left = floor_of(p->x) - 2; /* a column to spare, for rounding */
    hf_line line;
    read_line(source, p, left, run, &line);
    for (int i = 0; i < p->n; i += run.n) {
        const int x = i + next_run(&run, p->x + i * (p->dx - 1), p->dx - 1, p->n - i);
        run.to = p->first + i;
        source->warp->along(span, &line, x - 1 - left, &run);
    }
}

static void uncover(hf_span *span, int first, int end) {
    for (int i = first; i < end; i++)
        span->y[i] = span->cb[i] = span->cr[i] = span->cover[i] = 0;
}

void hf_read_warped(const hf_source *source, int x, int y, int n, hf_channels channels,
                    hf_span *span) {
    const hdrfuse_image *image = &source->format.image;
    const hf_tap_run run = {.channels = channels, .alpha = image->alpha.data != NULL};
    const ray r = ray_of(source->transform, x, y);
    const range covered = covered_pixels(&r, image, n);
    piece p = {.n = n};
    for (int i = covered.first; i < covered.end; i += p.n) {
        p = next_piece(&r, image, i, hf_min(p.n, covered.end - i));
        read_piece(source, &p, run, span);
    }
    span->opaque =
        covered.end - covered.first == n && (!run.alpha || source->rows->all_ones(span->cover, n));
    if (span->opaque)
        return;
    if (!run.alpha)
        for (int i = covered.first; i < covered.end; i++)
            span->cover[i] = 1;
    uncover(span, 0, covered.first);
    uncover(span, covered.end, n);
}
