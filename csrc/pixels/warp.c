#include "pixels/warp.h"

#include <math.h>

#include "grid/field.h"
#include "pixels/cubic.h"

static const float MOST_SAG =
    0.12f; /* pixels by which a flow may depart from the chord that is read */

enum { SHORTEST_CHORD = 8 };

/* A flow along one span: straight between knots, the first of which is at pixel `origin`. */
typedef struct path {
    float x[HF_SPAN_ROOM / 8 + 3], y[HF_SPAN_ROOM / 8 + 3];
    int count;
    float origin, side;
} path;

typedef struct shift {
    float x, y;
} shift;

static float knot_of(const path *p, int pixel) { return ((float)pixel - p->origin) / p->side; }

static shift shift_at(const path *p, float knot) {
    const int k = (int)knot;
    const float part = knot - (float)k;
    return (shift){p->x[k] + part * (p->x[k + 1] - p->x[k]),
                   p->y[k] + part * (p->y[k + 1] - p->y[k])};
}

static bool is_straight(const path *p, int first, int last, float tolerance) {
    const float start = knot_of(p, first), end = knot_of(p, last);
    const shift from = shift_at(p, start), to = shift_at(p, end);
    for (int k = (int)start + 1; k <= (int)end; k++) {
        const float part = ((float)k - start) / (end - start);
        if (fabsf(from.x + part * (to.x - from.x) - p->x[k]) > tolerance ||
            fabsf(from.y + part * (to.y - from.y) - p->y[k]) > tolerance)
            return false;
    }
    return true;
}

/* False if the flow moves nothing in the span. */
static bool find_path(hf_flow flow, int x, int y, int n, path *p) {
    if (!flow.xy)
        return false;
    const int first = hf_field_cells(&(hf_field){flow.xy[0], flow.side}, x, y, n, p->x, &p->count);
    hf_field_cells(&(hf_field){flow.xy[1], flow.side}, x, y, n, p->y, &p->count);
    p->side = (float)flow.side;
    p->origin = (float)(first * flow.side - x) + (p->side - 1) / 2;
    bool moves = false;
    for (int k = 0; k < p->count; k++) {
        p->x[k] *= flow.unit;
        p->y[k] *= flow.unit;
        moves |= p->x[k] != 0 || p->y[k] != 0;
    }
    return moves;
}

/* Pixels first..end - 1 of a span, where pixel i is at (x + i * dx, y + i * dy) before the
 * transform. */
typedef struct chord {
    int first, end;
    double x, y, dx, dy;
} chord;

static chord next_chord(const path *p, int x, int y, int first, int n) {
    int length = n - first;
    while (length > SHORTEST_CHORD && !is_straight(p, first, first + length - 1, MOST_SAG))
        length = hf_div_up(length, 2 * SHORTEST_CHORD) * SHORTEST_CHORD;
    const shift from = shift_at(p, knot_of(p, first)),
                to = shift_at(p, knot_of(p, first + length - 1));
    const float per_pixel = 1 / (float)hf_max(length - 1, 1);
    const double dx = (to.x - from.x) * per_pixel, dy = (to.y - from.y) * per_pixel;
    return (chord){
        first, first + length, x + (from.x - first * dx), y + (from.y - first * dy), 1 + dx, dy};
}

/* For pixels that start at (x, y) and go on by (dx, dy). */
static hf_ray ray_of(const double *m, double x, double y, double dx, double dy) {
    static const double identity[] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    m = m ? m : identity;
    const double sign = m[8] < 0 ? -1 : 1;
    hf_ray r;
    for (int k = 0; k < 3; k++, m += 3) {
        r.start[k] = sign * (m[0] * x + m[1] * y + m[2]);
        r.step[k] = sign * (m[0] * dx + m[1] * dy);
    }
    return r;
}

/* A chroma sample lies amid its four pixels. `below` is how far under the row the samples are
 * wanted. */
static void read_chroma(const hf_source *source, const chord *c, double below, hf_span *half) {
    hf_ray r =
        ray_of(source->transform, c->x + c->dx / 2, c->y + c->dy / 2 + below, 2 * c->dx, 2 * c->dy);
    for (int axis = 0; axis < 2; axis++) {
        r.start[axis] = (r.start[axis] - r.start[2] / 2) / 2;
        r.step[axis] = (r.step[axis] - r.step[2] / 2) / 2;
    }
    hf_resample_chroma_ray(source, &r, c->first / 2, hf_div_up(c->end, 2), half);
}

/* `half` may be NULL. False, with nothing read, if the span has not moved. */
static bool read_moved(const hf_source *source, hf_flow flow, int x, int y, int n,
                       hf_channels channels, hf_span *span, double below, hf_span *half) {
    path p;
    const bool flows = find_path(flow, x, y, n, &p);
    if (!flows && !source->transform)
        return false;
    span->opaque = true;
    for (chord c = {0}; c.end < n;) {
        c = flows ? next_chord(&p, x, y, c.end, n) : (chord){0, n, x, y, 1, 0};
        const hf_ray r = ray_of(source->transform, c.x, c.y, c.dx, c.dy);
        hf_resample_ray(source, &r, c.first, c.end, channels, span);
        if (half)
            read_chroma(source, &c, below, half);
    }
    return true;
}

void hf_read_warped(const hf_source *source, hf_flow flow, int x, int y, int n,
                    hf_channels channels, hf_span *span) {
    const hf_format *format = &source->format;
    const bool halved = channels == HF_COLOUR && format->image.model == HDRFUSE_MODEL_YUV420 &&
                        !format->image.alpha.data;
    hf_span half;
    if (!read_moved(source, flow, x, y, n, halved ? HF_LUMA_ONLY : channels, span, 0,
                    halved ? &half : NULL)) {
        hf_read_unmoved(source, x, y, n, channels, span);
    } else if (halved) {
        format->kernels->repeat(span->cb, half.cb, n);
        format->kernels->repeat(span->cr, half.cr, n);
    }
}

void hf_read_warped_420(const hf_source *source, hf_flow flow, int x, int y, int n, hf_span *span,
                        hf_span *half) {
    if (read_moved(source, flow, x, y, n, HF_LUMA_ONLY, span, 0.5, half))
        return;
    hf_read_unmoved(source, x, y, n, HF_LUMA_ONLY, span);
    hf_read_chroma(source, x / 2, y / 2, hf_div_up(n, 2), half);
}
