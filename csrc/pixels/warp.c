/* A homography takes a row to a straight line in the frame. So the frame is first interpolated down
 * each column to that line, and then along the line: 4 + 4 taps in place of 16. Both passes break
 * into stretches whose taps are consecutive in memory, so nothing is gathered and no state is kept.
 */
#include "pixels/warp.h"

#include <limits.h>
#include <math.h>

#include "kernels/colour.h"

static const double MOST_BEND = 0.04; /* pixels by which a piece may depart from even steps */
static const double MOST_SKEW = 0.06; /* pixels a row, where rows are averaged first */
static const double MOST_ZOOM = 0.5;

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

static ray ray_of(const double *m, double x, double y) {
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
static double near_frame(double at, int size) { return at > -1 ? (at < size ? at : size) : -1; }

/* The longest piece of up to n pixels that perspective leaves even. A transform that no hand could
 * make, such as a quarter turn, comes down to single pixels. */
static piece next_piece(const ray *r, const hdrfuse_image *image, int first, int n) {
    const double depth = r->start[2] + first * r->step[2], scale = 1 / depth;
    const double x = near_frame((r->start[0] + first * r->step[0]) * scale, image->width);
    const double y = near_frame((r->start[1] + first * r->step[1]) * scale, image->height);
    while (n > 1 && fabs(r->step[2]) * n * n > 4 * MOST_BEND * depth)
        n = n > 2 * HF_WIDEST ? hf_padded(n / 2) : n / 2;
    const double run = r->step[0] - x * r->step[2], rise = r->step[1] - y * r->step[2];
    const piece p = {first, n, x, y, run / (depth + (n - 1) * r->step[2]), rise / run};
    if (fabs(p.dx - 1) <= MOST_ZOOM && fabs(p.slope) <= 1)
        return p;
    return (piece){first, 1, x, y, 1, 0};
}

/* Of the line that the piece needs: one for the first tap, and one for rounding. */
static int first_column(const piece *p) { return floor_of(p->x) - 2; }
static int end_column(const piece *p) { return floor_of(p->x + (p->n - 1) * p->dx) + HF_TAPS; }

/* Aims the samples at the piece's line over some columns. Returns the row of the first's second
 * tap. */
static int aim_down(const piece *p, range columns, hf_samples *samples) {
    const double y = p->y + (columns.first - p->x) * p->slope;
    const int row = floor_of(y);
    samples->to = columns.first - first_column(p);
    samples->n = columns.end - columns.first;
    samples->phase = (float)(y - row);
    samples->step = (float)p->slope;
    return row;
}

/* Whether the frame has so many rows above and below samples that start from row y, and one to
 * spare each way for rounding. */
static bool has_rows(const hdrfuse_image *image, const hf_samples *samples, int y, int above,
                     int below) {
    const int last_y = y + floor_of(samples->phase + (double)samples->n * samples->step);
    return hf_min(y, last_y) > above && hf_max(y, last_y) + below + 1 < image->height;
}

/* Fills those of the columns that are clear of the frame's border straight from 8-bit pixels, and
 * returns where it stopped. */
static int read_rgb8_columns(const hf_source *source, const piece *p, range columns,
                             hf_samples *samples, hf_line *line) {
    const hf_format *format = &source->format;
    columns.end = hf_min(columns.end, format->image.width - HF_WIDEST);
    const int y = aim_down(p, columns, samples);
    if (!format->rgb8.size || samples->n <= 0 ||
        !has_rows(&format->image, samples, y, 1, HF_PREFETCH_ROWS))
        return columns.first;
    const hdrfuse_plane *plane = &format->bundles[0].plane;
    source->warp->down_rgb8(line, hf_address(plane, columns.first, y), plane->row_stride,
                            format->rgb8, samples);
    return columns.end;
}

/* Makes sure that row y is held for the n columns from x, and reads `wanted` columns if it is not.
 */
static void hold_row(const hf_source *source, int x, int y, int n, int wanted, hf_channels channels,
                     held_row *held) {
    const hdrfuse_image *image = &source->format.image;
    if (held->y == y && x + n <= held->columns.end &&
        x + hf_padded(n) <= held->columns.first + HF_SPAN_ROOM)
        return;
    n = hf_min(hf_padded(wanted), image->width - x);
    held->y = y;
    held->columns = (range){x, x + n};
    hf_read_unmoved(source, x, hf_clamp(y, 0, image->height - 1), n, channels, &held->span);
}

/* Fills up to HF_SPAN_ROOM columns from any format. A row is a tap of four stretches in turn, and
 * is converted once for them all. */
static void read_any_columns(const hf_source *source, const piece *p, range columns,
                             hf_samples *samples, hf_line *line) {
    const int first_y = aim_down(p, columns, samples);
    held_row held[HF_TAPS];
    for (int tap = 0; tap < HF_TAPS; tap++)
        held[tap].y = INT_MIN;
    for (hf_stretch at = hf_first_stretch(samples); at.first < samples->n;
         at = hf_next_stretch(samples, at)) {
        const int x = columns.first + at.first, y = first_y + at.shift, n = at.end - at.first;
        const hf_span *rows[HF_TAPS];
        int offsets[HF_TAPS];
        for (int tap = 0; tap < HF_TAPS; tap++) {
            held_row *row = &held[(unsigned)(y + tap) % HF_TAPS];
            const int later_uses = samples->step < 0 ? HF_TAPS - 1 - tap : tap;
            const int end = hf_stretch_end(samples, at.boundary + (float)later_uses * at.length);
            hold_row(source, x, y + tap - 1, n, end - at.first, samples->channels, row);
            rows[tap] = &row->span;
            offsets[tap] = x - row->columns.first;
        }
        hf_prefetch_span_unmoved(source, x, y + HF_PREFETCH_ROWS, n, samples->channels);
        source->warp->down(line, rows, offsets, samples, &at);
    }
}

static void repeat_column(hf_line *line, int from, int first, int end) {
    for (int to = first; to < end; to++)
        for (int channel = 0; channel < 4; channel++)
            line->channels[channel][to] = line->channels[channel][from];
}

/* Fills the line to past the piece's last tap, repeating the frame's border. */
static void read_line(const hf_source *source, const piece *p, hf_samples *samples, hf_line *line) {
    const int left = first_column(p), end = end_column(p);
    const range inside = {hf_max(left, 0), hf_min(end, source->format.image.width)};
    for (int x = read_rgb8_columns(source, p, inside, samples, line); x < inside.end;
         x += HF_SPAN_ROOM)
        read_any_columns(source, p, (range){x, hf_min(x + HF_SPAN_ROOM, inside.end)}, samples,
                         line);
    repeat_column(line, inside.first - left, 0, inside.first - left);
    repeat_column(line, inside.end - 1 - left, inside.end - left, end - left);
}

static void follow_line(const hf_source *source, const piece *p, const hf_line *line,
                        hf_samples *samples, hf_span *span) {
    const int x = floor_of(p->x);
    samples->to = p->first;
    samples->n = p->n;
    samples->phase = (float)(p->x - x);
    samples->step = (float)(p->dx - 1);
    source->warp->along(span, line, x - first_column(p), samples);
}

static void uncover(hf_span *span, int first, int end) {
    for (int i = first; i < end; i++)
        span->y[i] = span->cb[i] = span->cr[i] = span->cover[i] = 0;
}

void hf_read_warped(const hf_source *source, int x, int y, int n, hf_channels channels,
                    hf_span *span) {
    const hdrfuse_image *image = &source->format.image;
    hf_samples samples = {.channels = channels, .alpha = image->alpha.data != NULL};
    const ray r = ray_of(source->transform, x, y);
    const range covered = covered_pixels(&r, image, n);
    piece p = {.n = n};
    for (int i = covered.first; i < covered.end; i += p.n) {
        p = next_piece(&r, image, i, hf_min(p.n, covered.end - i));
        hf_line line;
        read_line(source, &p, &samples, &line);
        follow_line(source, &p, &line, &samples, span);
    }
    span->opaque = covered.end - covered.first == n &&
                   (!samples.alpha || source->rows->all_ones(span->cover, n));
    if (span->opaque)
        return;
    if (!samples.alpha)
        for (int i = covered.first; i < covered.end; i++)
            span->cover[i] = 1;
    uncover(span, 0, covered.first);
    uncover(span, covered.end, n);
}

/* Its size is 0 for any other format. */
static hf_luma8 luma8_of(const hf_format *format) {
    const hdrfuse_image *image = &format->image;
    if (image->sample != HDRFUSE_U8 || image->alpha.data)
        return (hf_luma8){0};
    if (image->model != HDRFUSE_MODEL_RGB)
        return (hf_luma8){image->planes[0].pixel_stride == 1,
                          {format->from_sample[0].gain},
                          format->from_sample[0].offset};
    const float red = HF_RED_IN_Y / 255, green = HF_GREEN_IN_Y / 255, blue = HF_BLUE_IN_Y / 255;
    const bool swapped = format->rgb8.blue_first;
    return (hf_luma8){format->rgb8.size, {swapped ? blue : red, green, swapped ? red : blue}};
}

/* Whether the rows of a cell go to about as many rows of the frame, one under another. */
static bool keeps_columns(const double *transform, const ray *r, const piece *p) {
    const double sign = transform[8] < 0 ? -1 : 1, depth = r->start[2] + p->first * r->step[2];
    const double across = sign * (transform[1] - p->x * transform[7]),
                 down = sign * (transform[4] - p->y * transform[7]);
    return fabs(across) < MOST_SKEW * depth && fabs(down - depth) < MOST_SKEW * depth;
}

bool hf_read_warped_means(const hf_source *source, int x, int y, int n, hf_span *span) {
    const hdrfuse_image *image = &source->format.image;
    const hf_luma8 format = luma8_of(&source->format);
    if (!format.size)
        return false;
    const hdrfuse_plane *plane =
        format.size == 1 ? &image->planes[0] : &source->format.bundles[0].plane;
    const double middle = (HF_CELL - 1) / 2.0;
    const ray r = ray_of(source->transform, x, y + middle);
    hf_samples samples = {.channels = HF_LUMA_ONLY};
    piece p = {.n = n};
    for (int i = 0; i < n; i += p.n) {
        p = next_piece(&r, image, i, hf_min(p.n, n - i));
        const range columns = {first_column(&p), end_column(&p)};
        if (!keeps_columns(source->transform, &r, &p) || columns.first < 0 ||
            columns.end + HF_WIDEST > image->width)
            return false;
        p.y -= middle;
        const int top = aim_down(&p, columns, &samples);
        if (!has_rows(image, &samples, top, 0, 2 * HF_CELL))
            return false;
        hf_line line;
        source->warp->mean_down(&line, hf_address(plane, columns.first, top), plane->row_stride,
                                &format, &samples);
        follow_line(source, &p, &line, &samples, span);
    }
    return true;
}
