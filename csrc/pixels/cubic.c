/* A homography takes a row to a straight line in the frame. So the frame is first interpolated down
 * each column to that line, and then along the line: 4 + 4 taps in place of 16. Both passes break
 * into stretches whose taps are consecutive in memory, so nothing is gathered and no state is kept.
 */
#include "pixels/cubic.h"

#include <limits.h>
#include <math.h>

static const double MOST_BEND = 0.04; /* pixels by which a piece may depart from even steps */
static const double MOST_ZOOM = 0.5;

/* Pixels first..first + n - 1 of a span go to (x + i * dx, y + i * dx * slope). */
typedef struct piece {
    int first, n;
    double x, y, dx, slope;
} piece;

typedef struct range {
    int first, end;
} range;

/* The samples that are read: the frame's pixels, or its chroma at its own size. */
typedef struct layer {
    const hf_source *source;
    int width, height;
    double reach; /* how far past their centres the outermost samples count */
} layer;

typedef struct held_row {
    hf_span span;
    int y;
    range columns;
} held_row;

/* For places in or near a frame. */
static int floor_of(double x) { return (int)(x + HDRFUSE_MAX_SIDE) - HDRFUSE_MAX_SIDE; }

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

static range covered_pixels(const hf_ray *r, const layer *image, range pixels) {
    for (int axis = 0; axis < 2; axis++) {
        const double high = (axis ? image->height : image->width) - 1 + image->reach;
        keep_positive(&pixels, r->start[axis] + image->reach * r->start[2],
                      r->step[axis] + image->reach * r->step[2]);
        keep_positive(&pixels, high * r->start[2] - r->start[axis],
                      high * r->step[2] - r->step[axis]);
    }
    return pixels;
}

/* Held near the frame, whatever rounding has done to an extreme transform. */
static double near_frame(double at, int size) { return at > -1 ? (at < size ? at : size) : -1; }

/* The longest piece of up to n pixels that perspective leaves even. A transform that no hand could
 * make, such as a quarter turn, comes down to single pixels. */
static piece next_piece(const hf_ray *r, const layer *image, int first, int n) {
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
static bool has_rows(const layer *image, const hf_samples *samples, int y, int above, int below) {
    const int last_y = y + floor_of(samples->phase + (double)samples->n * samples->step);
    return hf_min(y, last_y) > above && hf_max(y, last_y) + below + 1 < image->height;
}

static bool is_plain(const hf_format *format, int channel) {
    const ptrdiff_t stride = format->image.planes[channel].pixel_stride;
    if (format->image.sample == HDRFUSE_U16)
        return stride == 2;
    /* The bytes between must be the other chroma plane's, and so ours to read. */
    return format->image.sample == HDRFUSE_U8 &&
           (stride == 1 || (channel && stride == 2 && format->bundles[1].used == 2));
}

static bool is_planar(const layer *image, const hf_samples *samples) {
    const hf_format *format = &image->source->format;
    const bool own_size =
        samples->end == 1 || samples->first > 0 || format->image.model == HDRFUSE_MODEL_YUV444;
    bool plain = format->image.model != HDRFUSE_MODEL_RGB && own_size && !samples->alpha;
    for (int channel = samples->first; channel < samples->end; channel++)
        plain = plain && is_plain(format, channel);
    return plain;
}

/* Fills those of the columns that are clear of the frame's border straight from its integers, and
 * returns where it stopped. */
static int read_direct_columns(const layer *image, const piece *p, range columns,
                               hf_samples *samples, hf_line *line) {
    const hf_format *format = &image->source->format;
    columns.end = hf_min(columns.end, image->width - HF_WIDEST);
    const int y = aim_down(p, columns, samples);
    if (samples->n <= 0 || !has_rows(image, samples, y, 1, HF_PREFETCH_ROWS))
        return columns.first;
    if (format->rgb8.size) {
        const hdrfuse_plane *plane = &format->bundles[0].plane;
        image->source->warp->down_rgb8(line, hf_address(plane, columns.first, y), plane->row_stride,
                                       format->rgb8, samples);
        return columns.end;
    }
    if (!is_planar(image, samples))
        return columns.first;
    for (int c = samples->first; c < samples->end; c++) {
        const hdrfuse_plane *plane = &format->image.planes[c];
        const hf_plain_channel plain = {c, format->image.sample, (int)plane->pixel_stride,
                                        format->from_sample[c], plane->row_stride};
        image->source->warp->down_plain(line, hf_address(plane, columns.first, y), &plain, samples);
    }
    return columns.end;
}

/* Makes sure that row y is held for the n columns from x, and reads `wanted` columns if it is not.
 */
static void hold_row(const layer *image, int x, int y, int n, int wanted, const hf_samples *samples,
                     held_row *held) {
    if (held->y == y && x + n <= held->columns.end &&
        x + hf_padded(n) <= held->columns.first + HF_SPAN_ROOM)
        return;
    n = hf_min(hf_padded(wanted), image->width - x);
    held->y = y;
    held->columns = (range){x, x + n};
    y = hf_clamp(y, 0, image->height - 1);
    if (samples->first > 0)
        hf_read_chroma(image->source, x, y, n, &held->span);
    else
        hf_read_unmoved(image->source, x, y, n, samples->end > 1 ? HF_COLOUR : HF_LUMA_ONLY,
                        &held->span);
}

/* Fills up to HF_SPAN_ROOM columns from any format. A row is a tap of four stretches in turn, and
 * is converted once for them all. */
static void read_any_columns(const layer *image, const piece *p, range columns, hf_samples *samples,
                             hf_line *line) {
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
            hold_row(image, x, y + tap - 1, n, end - at.first, samples, row);
            rows[tap] = &row->span;
            offsets[tap] = x - row->columns.first;
        }
        if (samples->first == 0)
            hf_prefetch_span_unmoved(image->source, x, y + HF_PREFETCH_ROWS, n,
                                     samples->end > 1 ? HF_COLOUR : HF_LUMA_ONLY);
        image->source->warp->down(line, rows, offsets, samples, &at);
    }
}

static void repeat_column(hf_line *line, int from, int first, int end) {
    for (int to = first; to < end; to++)
        for (int channel = 0; channel < 4; channel++)
            line->channels[channel][to] = line->channels[channel][from];
}

/* Fills the line to past the piece's last tap, repeating the frame's border. */
static void read_line(const layer *image, const piece *p, hf_samples *samples, hf_line *line) {
    const int left = first_column(p), end = end_column(p);
    const range inside = {hf_max(left, 0), hf_min(end, image->width)};
    for (int x = read_direct_columns(image, p, inside, samples, line); x < inside.end;
         x += HF_SPAN_ROOM)
        read_any_columns(image, p, (range){x, hf_min(x + HF_SPAN_ROOM, inside.end)}, samples, line);
    repeat_column(line, inside.first - left, 0, inside.first - left);
    repeat_column(line, inside.end - 1 - left, inside.end - left, end - left);
}

static void follow_line(const layer *image, const piece *p, const hf_line *line,
                        hf_samples *samples, hf_span *span) {
    const int x = floor_of(p->x);
    samples->to = p->first;
    samples->n = p->n;
    samples->phase = (float)(p->x - x);
    samples->step = (float)(p->dx - 1);
    image->source->warp->along(span, line, x - first_column(p), samples);
}

static void set_cover(hf_span *span, int first, int end) {
    for (int i = first; i < end; i++)
        span->cover[i] = 1;
}

static void uncover(hf_span *span, int first, int end) {
    for (int i = first; i < end; i++)
        span->y[i] = span->cb[i] = span->cr[i] = span->cover[i] = 0;
}

/* Returns the part of `pixels` that the layer covers, which is all that it writes. */
static range read_layer(const layer *image, const hf_ray *r, range pixels, hf_samples samples,
                        hf_span *span) {
    const range covered = covered_pixels(r, image, pixels);
    piece p = {.n = pixels.end - pixels.first};
    for (int i = covered.first; i < covered.end; i += p.n) {
        p = next_piece(r, image, i, hf_min(p.n, covered.end - i));
        hf_line line;
        read_line(image, &p, &samples, &line);
        follow_line(image, &p, &line, &samples, span);
    }
    return covered;
}

void hf_resample_ray(const hf_source *source, const hf_ray *ray, int first, int end,
                     hf_channels channels, hf_span *span) {
    const hdrfuse_image *image = &source->format.image;
    const bool alpha = image->alpha.data != NULL;
    const range covered =
        read_layer(&(layer){source, image->width, image->height, 0.5}, ray, (range){first, end},
                   (hf_samples){.end = channels == HF_COLOUR ? 3 : 1, .alpha = alpha}, span);
    if (span->opaque && covered.end - covered.first == end - first &&
        (!alpha || source->rows->all_ones(span->cover + first, end - first)))
        return;
    if (span->opaque)
        set_cover(span, 0, first);
    span->opaque = false;
    if (!alpha)
        set_cover(span, covered.first, covered.end);
    uncover(span, first, covered.first);
    uncover(span, covered.end, end);
}

/* A covered pixel may share its chroma with one that is not, hence the longer reach. */
void hf_resample_chroma_ray(const hf_source *source, const hf_ray *ray, int first, int end,
                            hf_span *span) {
    const hdrfuse_image *image = &source->format.image;
    const layer chroma = {source, hf_div_up(image->width, 2), hf_div_up(image->height, 2), 0.95};
    const range covered =
        read_layer(&chroma, ray, (range){first, end}, (hf_samples){.first = 1, .end = 3}, span);
    uncover(span, first, covered.first);
    uncover(span, covered.end, end);
}
