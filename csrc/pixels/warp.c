#include "pixels/warp.h"

#include <math.h>

#include "pixels/cubic.h"

/* The length of the pieces that a wild one is cut into, before single pixels. */
enum { SHORT_PIECE = 4 };

/* Two rows take one path if neither the transform nor the flow parts them by more pixels than this.
 */
static const float MOST_PARTING = 0.04f;

static const double IDENTITY[] = {1, 0, 0, 0, 1, 0, 0, 0, 1};

typedef struct reading {
    hf_samples layer;
    hf_flow flow;
    int scale;   /* pixels to a sample, each way */
    float x, y;  /* the pixel at the centre of the first sample, or between the two rows' first */
    float reach; /* how far past their centres the layer's outermost samples count */
    int n;
    hf_span *spans[2]; /* by row */
} reading;

/* For pieces that start at pixel x and are `spacing` apart. */
static hf_flow_row flow_along(const reading *r, float x, float spacing) {
    const hf_grid *grids = r->flow.grids;
    if (!grids)
        return (hf_flow_row){0};
    const float per_pixel = 1 / (float)r->flow.side, down = (r->y + 0.5f) * per_pixel + 0.5f;
    const int above = hf_max((int)down - 1, 0), below = hf_min((int)down, grids->height - 1);
    return (hf_flow_row){{hf_row(grids[HF_FLOW_X], above), hf_row(grids[HF_FLOW_Y], above)},
                         {hf_row(grids[HF_FLOW_X], below), hf_row(grids[HF_FLOW_Y], below)},
                         down - (float)(int)down,
                         r->flow.unit,
                         (x + 0.5f) * per_pixel - 0.5f,
                         spacing * per_pixel,
                         grids->width};
}

/* Whether any of the span's tiles differs by more than `limit` pixels from the one below it, or
 * from no flow at all. */
static bool flow_exceeds(const reading *r, bool from_below, float limit) {
    if (!r->flow.grids)
        return false;
    const hf_flow_row flow = flow_along(r, r->x, (float)(r->n * r->scale));
    const int first = (int)flow.start,
              end = hf_min((int)(flow.start + flow.stride) + 2, flow.tiles);
    int exceeds = 0;
    for (int axis = 0; axis < HF_FLOW_GRIDS; axis++)
        for (int i = first; i < end; i++) {
            const float above = flow.above[axis][i], below = flow.below[axis][i];
            exceeds |=
                (from_below ? fabsf(below - above) : fabsf(above) + fabsf(below)) * flow.unit >
                limit;
        }
    return exceeds;
}

static bool has_moved(const reading *r) {
    return r->layer.source->transform || flow_exceeds(r, false, 0);
}

/* Whether a step down the picture is so nearly a step down the frame. */
static bool rows_stay_together(const reading *r) {
    const double *m = r->layer.source->transform ? r->layer.source->transform : IDENTITY;
    const double depth = m[6] * r->x + m[7] * r->y + m[8], limit = MOST_PARTING * depth * depth;
    const double u = m[0] * r->x + m[1] * r->y + m[2], v = m[3] * r->x + m[4] * r->y + m[5];
    return fabs(m[1] * depth - u * m[7]) <= limit &&
           fabs((m[4] - depth) * depth - v * m[7]) <= limit &&
           !flow_exceeds(r, true, MOST_PARTING * (float)r->flow.side);
}

/* Floats are exact enough for the way from the span's first pixel, once doubles have placed that.
 * False if it is nowhere near any frame. */
static bool place_origin(const reading *r, double x, hf_route *route, hf_path *path) {
    const double *m = r->layer.source->transform ? r->layer.source->transform : IDENTITY;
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
static void trace(const reading *r, int first, int end, int length, hf_path *path) {
    const float x = r->x + (float)(first * r->scale), spacing = (float)(length * r->scale);
    hf_route route = {spacing, flow_along(r, x, spacing), .width = r->layer.width,
                      .height = r->layer.height};
    path->length = length;
    path->count = (end - first + length - 1) >> __builtin_ctz(length);
    if (place_origin(r, x, &route, path))
        r->layer.source->path->trace(path, &route);
    else
        for (int k = 0; k < path->count; k++)
            path->kinds[k] = HF_WILD;
}

static void uncover(const reading *r, hf_span *span, int first, int end) {
    for (int i = 0; span->opaque && !r->layer.wanted.alpha && i < r->n; i++)
        span->cover[i] = 1;
    span->opaque = false;
    for (int i = first; i < end; i++)
        span->y[i] = span->cb[i] = span->cr[i] = span->cover[i] = 0;
}

/* Of piece k, whose pixels are the span's from `first` on. */
static void uncover_past_border(const reading *r, const hf_path *path, int k, int row, int first) {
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

/* Reads samples first..end - 1 of the span, whose path this is. */
/* NOLINTNEXTLINE(misc-no-recursion): three deep at most */
static void follow(const reading *r, hf_path *path, int first, int end) {
    const int length = path->length;
    for (int k = 0, next = 0; k < path->count; k = next) {
        while (next < path->count && path->kinds[next] <= HF_ON_BORDER)
            next++;
        if (next > k) {
            hf_interpolate(&r->layer, path, k, next, first, r->spans);
            for (; k < next; k++)
                for (int row = 0; path->kinds[k] == HF_ON_BORDER && row < r->layer.wanted.rows;
                     row++)
                    uncover_past_border(r, path, k, row, first + k * length);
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

static void read_layer(const reading *r) {
    const int tile = r->flow.grids ? r->flow.side / r->scale : HF_WIDEST;
    hf_path path;
    trace(r, 0, r->n, hf_min(tile, HF_WIDEST), &path);
    for (int row = 0; row < r->layer.wanted.rows; row++)
        r->spans[row]->opaque = true;
    follow(r, &path, 0, r->n);
    for (int row = 0; r->layer.wanted.alpha && row < r->layer.wanted.rows; row++)
        r->spans[row]->opaque = r->layer.source->rows->all_ones(r->spans[row]->cover, r->n);
}

/* Of one row, or of two if there is a `lower`. */
static reading pixels_of(const hf_source *source, hf_flow flow, int x, int y, int n,
                         hf_channels channels, hf_span *upper, hf_span *lower) {
    const hdrfuse_image *image = &source->format.image;
    const hf_wanted wanted = {lower ? 2 : 1, true, channels == HF_COLOUR,
                              image->alpha.data != NULL};
    return (reading){{source, wanted, image->width, image->height},
                     flow,
                     1,
                     (float)x,
                     (float)y + (lower ? 0.5f : 0),
                     0.5f,
                     n,
                     {upper, lower}};
}

/* A covered pixel may share its chroma with one that is not, hence the longer reach. */
static reading chroma_of(const hf_source *source, hf_flow flow, int x, float y, int n,
                         hf_span *half) {
    const hdrfuse_image *image = &source->format.image;
    const hf_samples layer = {
        source, {1, .chroma = true}, hf_div_up(image->width, 2), hf_div_up(image->height, 2)};
    return (reading){layer, flow, 2, (float)x + 0.5f, y, 0.95f, hf_div_up(n, 2), {half}};
}

static bool has_own_chroma(const hf_source *source, hf_channels channels) {
    const hdrfuse_image *image = &source->format.image;
    return channels == HF_COLOUR && image->model == HDRFUSE_MODEL_YUV420 && !image->alpha.data;
}

void hf_read_warped(const hf_source *source, hf_flow flow, int x, int y, int n,
                    hf_channels channels, hf_span *span) {
    const bool halved = has_own_chroma(source, channels);
    const reading r =
        pixels_of(source, flow, x, y, n, halved ? HF_LUMA_ONLY : channels, span, NULL);
    if (!has_moved(&r)) {
        hf_read_unmoved(hf_source_for(source, (hf_area){x, y, x + n, y + 1}), x, y, n, channels,
                        span);
        return;
    }
    read_layer(&r);
    if (halved) {
        hf_span half;
        const reading chroma = chroma_of(source, flow, x, (float)y, n, &half);
        read_layer(&chroma);
        source->format.kernels->repeat(span->cb, half.cb, n);
        source->format.kernels->repeat(span->cr, half.cr, n);
    }
}

void hf_read_warped_pair(const hf_source *source, hf_flow flow, int x, int y, int n,
                         hf_channels channels, hf_span *upper, hf_span *lower) {
    const int below = hf_min(y + 1, source->format.image.height - 1);
    const reading r = pixels_of(source, flow, x, y, n, channels, upper, lower);
    if (below > y && !has_own_chroma(source, channels) && has_moved(&r) && rows_stay_together(&r)) {
        read_layer(&r);
        return;
    }
    hf_read_warped(source, flow, x, y, n, channels, upper);
    hf_read_warped(source, flow, x, below, n, channels, lower);
}

void hf_read_warped_chroma(const hf_source *source, hf_flow flow, int x, int y, int n,
                           hf_span *half) {
    const reading r = chroma_of(source, flow, x, (float)y + 0.5f, n, half);
    if (has_moved(&r))
        read_layer(&r);
    else
        hf_read_chroma(hf_source_for(source, (hf_area){x, y, x + n, y + 1}), x / 2, y / 2, r.n,
                       half);
}

static float most_flow(hf_flow flow, hf_area area) {
    float most = 0;
    for (int axis = 0; flow.grids && axis < HF_FLOW_GRIDS; axis++)
        for (int y = area.top / flow.side; y <= (area.bottom - 1) / flow.side; y++)
            for (int x = area.left / flow.side; x <= (area.right - 1) / flow.side; x++)
                most = fmaxf(most, fabsf(hf_row(flow.grids[axis], y)[x]));
    return most * flow.unit;
}

hf_area hf_area_read(const hf_source *source, hf_flow flow, hf_area area) {
    const hdrfuse_image *image = &source->format.image;
    const double *m = source->transform ? source->transform : IDENTITY;
    const float margin = most_flow(flow, area) + 2 * HF_TAPS;
    float low[] = {INFINITY, INFINITY}, high[] = {0, 0};
    for (int corner = 0; corner < 4; corner++) {
        const double x = corner % 2 ? area.right : area.left,
                     y = corner / 2 ? area.bottom : area.top;
        for (int axis = 0; axis < 2; axis++) {
            const double *row = axis ? m + 3 : m;
            const float at =
                (float)((row[0] * x + row[1] * y + row[2]) / (m[6] * x + m[7] * y + m[8]));
            low[axis] = fminf(low[axis], at - margin);
            high[axis] = fmaxf(high[axis], at + margin);
        }
    }
    const float width = (float)image->width, height = (float)image->height;
    return (hf_area){
        (int)hf_clampf(low[0], 0, width - 1) & ~1, (int)hf_clampf(low[1], 0, height - 1) & ~1,
        (int)hf_clampf(high[0] + 2 * HF_WIDEST, 1, width), (int)hf_clampf(high[1], 1, height)};
}
