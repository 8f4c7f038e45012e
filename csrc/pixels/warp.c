#include "pixels/warp.h"

#include <math.h>

#include "grid/cells.h"
#include "pixels/cubic.h"

/* Pixels by which the flow may depart from a chord. One of larger units is that much less sure. */
static float most_sag(hf_flow flow) { return 0.11f * sqrtf(fminf(flow.unit, 4)); }

typedef struct shift {
    float x, y;
} shift;

/* At `column`, which counts tiles from the first one's left edge. */
static float along_row(const float *row, float column) {
    const int before = (int)(column + 0.5f) - 1;
    return row[before] + (column - 0.5f - (float)before) * (row[before + 1] - row[before]);
}

/* Between this row of tiles and the next, where it can stray no further than on either. */
static bool is_straight(hf_flow flow, int row, int first, int count) {
    const int end = hf_min(first + count, flow.grids->width);
    for (int i = 0; i < 4; i++) {
        const float *values = hf_row(flow.grids[i % 2], row + i / 2);
        const float from = along_row(values, (float)first),
                    slope = (along_row(values, (float)end) - from) / (float)(end - first);
        for (int x = first; x < end; x++)
            if (fabsf(from + slope * ((float)(x - first) + 0.5f) - values[x]) * flow.unit >
                most_sag(flow))
                return false;
    }
    return true;
}

/* A chord is a power of two of tiles long, and starts at a multiple of that. Each tile holds where
 * its chord ends. */
void hf_plan_chords(hf_flow flow) {
    const hf_grid ends = flow.grids[HF_FLOW_CHORDS];
    hf_repeat_border(flow.grids[HF_FLOW_X]);
    hf_repeat_border(flow.grids[HF_FLOW_Y]);
    for (int row = -1; row < ends.height; row++)
        for (int x = 0; x < ends.width;) {
            int count = HF_SPAN / flow.side;
            while (count > 1 && (x % count || !is_straight(flow, row, x, count)))
                count /= 2;
            for (const int end = x + count; x < hf_min(end, ends.width); x++)
                hf_row(ends, row)[x] = (float)end;
        }
}

/* Pixels first..end - 1 of a span, where pixel i is at (x + i * dx, y + i * dy) before the
 * transform. */
typedef struct chord {
    int first, end;
    double x, y, dx, dy;
} chord;

/* The flow along one row of pixels. */
typedef struct path {
    const float *x, *y, *ends; /* the row of tiles above it */
    ptrdiff_t stride;
    float part, per_pixel, unit;
    int side_bits;
} path;

static path path_of(hf_flow flow, int y) {
    const int bits = __builtin_ctz(flow.side), row = ((y + flow.side / 2) >> bits) - 1;
    const float per_pixel = 1 / (float)flow.side;
    return (path){hf_row(flow.grids[HF_FLOW_X], row),
                  hf_row(flow.grids[HF_FLOW_Y], row),
                  hf_row(flow.grids[HF_FLOW_CHORDS], row),
                  flow.grids->stride,
                  ((float)y + 0.5f) * per_pixel - 0.5f - (float)row,
                  per_pixel,
                  flow.unit,
                  bits};
}

/* At the left edge of pixel x. */
static shift shift_at(const path *p, int x) {
    const float column = (float)x * p->per_pixel;
    const float dx = along_row(p->x, column), dy = along_row(p->y, column);
    return (shift){p->unit * (dx + p->part * (along_row(p->x + p->stride, column) - dx)),
                   p->unit * (dy + p->part * (along_row(p->y + p->stride, column) - dy))};
}

/* `from` is the shift at the chord's start, and becomes that at its end. */
static chord next_chord(const path *p, int x, int y, int first, int n, shift *from) {
    const int end = hf_min(((int)p->ends[(x + first) >> p->side_bits] << p->side_bits) - x, n);
    const shift start = *from, to = *from = shift_at(p, x + end);
    const float share = 1 / (float)(end - first);
    const double dx = (to.x - start.x) * share, dy = (to.y - start.y) * share;
    return (chord){
        first,  end, x + (start.x + (0.5 - first) * dx), y + (start.y + (0.5 - first) * dy),
        1 + dx, dy};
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
    if (!flow.grids && !source->transform)
        return false;
    const path p = flow.grids ? path_of(flow, y) : (path){0};
    shift at = flow.grids ? shift_at(&p, x) : (shift){0};
    span->opaque = true;
    for (chord c = {0}; c.end < n;) {
        c = flow.grids ? next_chord(&p, x, y, c.end, n, &at) : (chord){0, n, x, y, 1, 0};
        if (!source->transform && c.end - c.first == n && c.x == x && c.y == y && c.dx == 1 &&
            c.dy == 0)
            return false;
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
