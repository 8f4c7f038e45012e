#include "pixels/follow.h"

#include <math.h>

/* The length of the pieces that a wild one is cut into, before single pixels. */
enum { SHORT_PIECE = 4 };

/* Floats are exact enough for the way from the span's first pixel, once doubles have placed that.
 * False if it is nowhere near any frame. */
static bool place_origin(const hf_reading *r, double x, hf_route *route, hf_path *path) {
    const double *m = hf_transform_of(r->layer.source);
    const double depth = m[6] * x + m[7] * r->y + m[8], per_depth = 1 / depth;
    const double per_sample = 1.0 / r->scale, centre = (r->scale - 1) / 2.0;
    const double lift = (r->layer.wanted.rows - 1) / 2.0; /* to the upper row */
    if (!(m[8] < 0 ? depth < 0 : depth > 0))
        return false;
    for (int axis = 0; axis < 2; axis++) {
        const double *row = axis ? m + 3 : m;
        const double at =
            ((row[0] * x + row[1] * r->y + row[2]) * per_depth - centre) * per_sample - lift * axis;
        if (!(fabs(at) < 2.0 * HDRFUSE_MAX_SIDE))
            return false;
        const int origin = *(axis ? &path->top : &path->left) = (int)at;
        for (int i = 0; i < 2; i++)
            route->homography[3 * axis + i] =
                (float)((row[i] - ((origin + lift * axis) * r->scale + centre) * m[6 + i]) *
                        per_depth * per_sample);
        route->homography[3 * axis + 2] = (float)(at - origin);
    }
    route->homography[6] = (float)(m[6] * per_depth);
    route->homography[7] = (float)(m[7] * per_depth);
    return true;
}

/* The path of samples first..end - 1, in pieces of that length. */
static void trace(const hf_reading *r, int first, int end, int length, hf_path *path) {
    const float x = r->x + (float)(first * r->scale), spacing = (float)(length * r->scale);
    hf_route route = {spacing, hf_flow_along(r->flow, x, r->y, spacing), .width = r->layer.width,
                      .height = r->layer.height};
    path->length = length;
    path->count = (end - first + length - 1) >> __builtin_ctz(length);
    if (place_origin(r, x, &route, path))
        r->layer.source->path->trace(path, &route);
    else
        for (int k = 0; k < path->count; k++)
            path->kinds[k] = HF_WILD;
}

static void uncover(const hf_reading *r, hf_span *span, int first, int end) {
    for (int i = 0; span->opaque && !r->layer.wanted.alpha && i < r->n; i++)
        span->cover[i] = 1;
    span->opaque = false;
    for (int i = first; i < end; i++)
        span->y[i] = span->cb[i] = span->cr[i] = span->cover[i] = 0;
}

/* Of piece k, whose pixels are the span's from `first` on. */
static void uncover_past_border(const hf_reading *r, const hf_path *path, int k, int row,
                                int first) {
    const float dx = 1 + path->along.step[k], dy = dx * path->down.step[k];
    const float left = (float)-path->left - r->reach, top = (float)-path->top - r->reach;
    const float right = (float)(r->layer.width - 1 - path->left) + r->reach;
    const float bottom = (float)(r->layer.height - 1 - path->top) + r->reach;
    for (int i = 0; i < hf_min(path->length, r->n - first); i++) {
        const float x = path->x[k] + (float)i * dx, y = path->y[k] + (float)row + (float)i * dy;
        if (!(x > left && x < right && y > top && y < bottom))
            uncover(r, r->spans[row], first + i, first + i + 1);
    }
}

/* Pieces first..end - 1 of a path whose first pixel is the span's `start`. */
static void read_pieces(const hf_reading *r, hf_path *path, int first, int end, int start) {
    hf_interpolate(&r->layer, path, first, end, start, r->spans);
    for (int k = first; k < end; k++)
        for (int row = 0; path->kinds[k] == HF_ON_BORDER && row < r->layer.wanted.rows; row++)
            uncover_past_border(r, path, k, row, start + k * path->length);
}

/* Reads samples first..end - 1 of the span, whose path this is. */
/* NOLINTNEXTLINE(misc-no-recursion): three deep at most */
static void follow(const hf_reading *r, hf_path *path, int first, int end) {
    const int length = path->length;
    for (int k = 0, next = 0; k < path->count; k = next) {
        while (next < path->count && path->kinds[next] <= HF_ON_BORDER)
            next++;
        if (next > k) {
            read_pieces(r, path, k, next, first);
            continue;
        }
        next++;
        const int start = first + k * length, stop = hf_min(start + length, end);
        if (path->kinds[k] == HF_OUTSIDE || length == 1) {
            for (int row = 0; row < r->layer.wanted.rows; row++)
                uncover(r, r->spans[row], start, stop);
            continue;
        }
        const int shorter = length > SHORT_PIECE ? SHORT_PIECE : 1;
        for (int i = start, past; i < stop; i = past) {
            hf_path part;
            past = shorter == 1 ? i + 1 : stop; /* each single pixel has an origin of its own */
            trace(r, i, past, shorter, &part);
            follow(r, &part, i, past);
        }
    }
}

void hf_read_layer(const hf_reading *r) {
    const int tile = r->flow.grids ? r->flow.side / r->scale : HF_WIDEST;
    hf_path path;
    trace(r, 0, r->n, hf_min(tile, HF_WIDEST), &path);
    for (int row = 0; row < r->layer.wanted.rows; row++)
        r->spans[row]->opaque = true;
    follow(r, &path, 0, r->n);
    for (int row = 0; r->layer.wanted.alpha && row < r->layer.wanted.rows; row++)
        r->spans[row]->opaque = r->layer.source->rows->all_ones(r->spans[row]->cover, r->n);
}
