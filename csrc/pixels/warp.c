#include "pixels/warp.h"

#include <math.h>

#include "pixels/follow.h"

/* Two rows take one path unless the transform or the flow parts them by more pixels than this. */
static const float MOST_PARTING = 0.04f;

static bool has_moved(const hf_reading *r) {
    return r->layer.source->transform || hf_flow_moves(r->flow, r->x, r->y, r->n * r->scale);
}

/* Whether a step down the picture is so nearly a step down the frame. */
static bool rows_stay_together(const hf_reading *r) {
    const double *m = hf_transform_of(r->layer.source);
    const double depth = m[6] * r->x + m[7] * r->y + m[8], limit = MOST_PARTING * depth * depth;
    const double u = m[0] * r->x + m[1] * r->y + m[2], v = m[3] * r->x + m[4] * r->y + m[5];
    return fabs(m[1] * depth - u * m[7]) <= limit &&
           fabs((m[4] - depth) * depth - v * m[7]) <= limit &&
           !hf_flow_parts_rows(r->flow, r->x, r->y, r->n, MOST_PARTING);
}

/* Of one row, or of two if there is a `lower`. */
static hf_reading pixels_of(const hf_source *source, hf_flow flow, int x, int y, int n,
                            hf_channels channels, hf_span *upper, hf_span *lower) {
    const hdrfuse_image *image = &source->format.image;
    const hf_wanted wanted = {lower ? 2 : 1, true, channels == HF_COLOUR,
                              image->alpha.data != NULL};
    return (hf_reading){{source, wanted, image->width, image->height},
                        flow,
                        1,
                        (float)x,
                        (float)y + (lower ? 0.5f : 0),
                        0.5f,
                        n,
                        {upper, lower}};
}

/* A covered pixel may share its chroma with one that is not, hence the longer reach. */
static hf_reading chroma_of(const hf_source *source, hf_flow flow, int x, float y, int n,
                            hf_span *half) {
    const hdrfuse_image *image = &source->format.image;
    const hf_samples layer = {
        source, {1, .chroma = true}, hf_div_up(image->width, 2), hf_div_up(image->height, 2)};
    return (hf_reading){layer, flow, 2, (float)x + 0.5f, y, 0.95f, hf_div_up(n, 2), {half}};
}

static bool has_own_chroma(const hf_source *source, hf_channels channels) {
    const hdrfuse_image *image = &source->format.image;
    return channels == HF_COLOUR && image->model == HDRFUSE_MODEL_YUV420 && !image->alpha.data;
}

void hf_read_warped(const hf_source *source, hf_flow flow, int x, int y, int n,
                    hf_channels channels, hf_span *span) {
    if (!source->transform && !flow.grids) {
        hf_read_unmoved(source, x, y, n, channels, span);
        return;
    }
    const bool halved = has_own_chroma(source, channels);
    const hf_reading r =
        pixels_of(source, flow, x, y, n, halved ? HF_LUMA_ONLY : channels, span, NULL);
    if (!has_moved(&r)) {
        hf_read_unmoved(hf_source_for(source, (hf_area){x, y, x + n, y + 1}), x, y, n, channels,
                        span);
        return;
    }
    hf_read_layer(&r);
    if (halved) {
        hf_span half;
        const hf_reading chroma = chroma_of(source, flow, x, (float)y, n, &half);
        hf_read_layer(&chroma);
        source->format.kernels->repeat(span->cb, half.cb, n);
        source->format.kernels->repeat(span->cr, half.cr, n);
    }
}

void hf_read_warped_pair(const hf_source *source, hf_flow flow, int x, int y, int n,
                         hf_channels channels, hf_span *upper, hf_span *lower) {
    const int below = hf_min(y + 1, source->format.image.height - 1);
    const hf_reading r = pixels_of(source, flow, x, y, n, channels, upper, lower);
    if (below > y && !has_own_chroma(source, channels) && has_moved(&r) && rows_stay_together(&r)) {
        hf_read_layer(&r);
        return;
    }
    hf_read_warped(source, flow, x, y, n, channels, upper);
    hf_read_warped(source, flow, x, below, n, channels, lower);
}

void hf_read_warped_chroma(const hf_source *source, hf_flow flow, int x, int y, int n,
                           hf_span *half) {
    const hf_reading r = chroma_of(source, flow, x, (float)y + 0.5f, n, half);
    if (has_moved(&r))
        hf_read_layer(&r);
    else
        hf_read_chroma(hf_source_for(source, (hf_area){x, y, x + n, y + 1}), x / 2, y / 2, r.n,
                       half);
}

hf_area hf_area_read(const hf_source *source, hf_flow flow, hf_area area) {
    const hdrfuse_image *image = &source->format.image;
    const double *m = hf_transform_of(source);
    const float margin = hf_most_flow(flow, area) + 2 * HF_TAPS;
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
