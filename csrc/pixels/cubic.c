#include "pixels/cubic.h"

/* The rows that any one piece can need, and as many as it pays to convert for several. */
enum { MOST_ROWS = 12, SHARED_ROWS = 7 };

static bool is_plain(const hf_format *format, int channel) {
    const ptrdiff_t stride = format->image.planes[channel].pixel_stride;
    if (format->image.sample == HDRFUSE_U16)
        return stride == 2;
    /* The bytes between must be the other chroma plane's, and so ours to read. */
    return format->image.sample == HDRFUSE_U8 &&
           (stride == 1 || (channel && stride == 2 && format->bundles[1].used == 2));
}

/* Whether the kernels can take the samples as they lie. */
static bool is_direct(const hf_samples *layer) {
    const hf_format *format = &layer->source->format;
    const hdrfuse_image *image = &format->image;
    const hf_wanted wanted = layer->wanted;
    if (image->model == HDRFUSE_MODEL_RGB || wanted.alpha)
        return format->rgb8.size != 0;
    if (format->windowed || (wanted.luma && !is_plain(format, 0)))
        return false;
    return !wanted.chroma ||
           ((!wanted.luma || image->model == HDRFUSE_MODEL_YUV444) && is_plain(format, 1) &&
            image->planes[1].pixel_stride == image->planes[2].pixel_stride &&
            image->planes[1].row_stride == image->planes[2].row_stride);
}

static void read_planes(const hf_samples *layer, int channel, hf_pieces pieces, hf_line *line) {
    const hf_source *source = layer->source;
    const hdrfuse_image *image = &source->format.image;
    const hdrfuse_plane *plane = &image->planes[channel];
    const hf_planes planes = {{plane->data, channel ? plane[1].data : NULL},
                              .row_stride = plane->row_stride,
                              .sample = image->sample,
                              .slots = image->sample == HDRFUSE_U8 ? (int)plane->pixel_stride : 1,
                              .map = source->format.from_sample[channel]};
    source->warp->down(line, channel, layer->wanted.rows, &pieces, &planes);
}

static void read_directly(const hf_samples *layer, hf_pieces pieces, hf_line *line) {
    const hf_format *format = &layer->source->format;
    if (format->rgb8.size) {
        const hf_bundle *b = format->bundles;
        const hf_planes pixels = {{b->plane.data}, b->left, b->top, b->plane.row_stride};
        layer->source->warp->down_rgb8(line, &pieces, &pixels, format->rgb8, layer->wanted);
        return;
    }
    if (layer->wanted.luma)
        read_planes(layer, 0, pieces, line);
    if (layer->wanted.chroma)
        read_planes(layer, 1, pieces, line);
}

/* The area, widened to take in the taps of piece k. */
static hf_area with_piece(hf_area b, const hf_path *path, int k, int rows) {
    const int top = path->down.first[k] - 1;
    return (hf_area){b.left, hf_min(b.top, top), path->column[k] + path->columns[k],
                     hf_max(b.bottom, top + path->down.crossings[k] + HF_TAPS - 1 + rows)};
}

static void convert_rows(const hf_samples *layer, hf_area b, hf_span *rows) {
    const hf_channels channels = layer->wanted.chroma ? HF_COLOUR : HF_LUMA_ONLY;
    const int n = hf_min(hf_padded(b.right - b.left), layer->width - b.left);
    for (int y = b.top; y < b.bottom; y++, rows++) {
        const int row = hf_clamp(y, 0, layer->height - 1);
        if (layer->wanted.luma)
            hf_read_unmoved(layer->source, b.left, row, n, channels, rows);
        else
            hf_read_chroma(layer->source, b.left, row, n, rows);
    }
    for (int row = 0; layer->wanted.luma && row < layer->wanted.rows; row++)
        hf_prefetch_span_unmoved(layer->source, b.left, b.bottom + row, n, channels);
}

/* Reads the first of the pieces from any format, with as many more as can share its rows. Returns
 * the next. */
static int read_converted(const hf_samples *layer, hf_pieces pieces, hf_line *line) {
    const hf_path *path = pieces.path;
    int next = pieces.first;
    hf_area b = {path->column[next], path->down.first[next], 0, path->down.first[next]};
    for (; next < pieces.end; next++) {
        const hf_area wider = with_piece(b, path, next, layer->wanted.rows);
        if (next > pieces.first &&
            (wider.bottom - wider.top > SHARED_ROWS || wider.right - wider.left > HF_SPAN_ROOM))
            break;
        b = wider;
    }
    pieces.end = next;
    if (b.right == b.left)
        return next;
    hf_span rows[MOST_ROWS];
    convert_rows(layer, b, rows);
    hf_planes planes = {{(uint8_t *)rows->y}, b.left, b.top, sizeof *rows, HDRFUSE_F32, 1};
    if (layer->wanted.luma)
        layer->source->warp->down(line, 0, layer->wanted.rows, &pieces, &planes);
    planes.first[0] = (uint8_t *)rows->cover;
    if (layer->wanted.alpha)
        layer->source->warp->down(line, HF_ALPHA, layer->wanted.rows, &pieces, &planes);
    planes.first[0] = (uint8_t *)rows->cb;
    planes.first[1] = (uint8_t *)rows->cr;
    if (layer->wanted.chroma)
        layer->source->warp->down(line, 1, layer->wanted.rows, &pieces, &planes);
    return next;
}

static void repeat_column(hf_line *line, int from, int first, int end) {
    for (int to = first; to < end; to++)
        for (int row = 0; row < 2; row++)
            for (int channel = 0; channel < HF_MAX_CHANNELS; channel++)
                line->channels[row][channel][to - line->left] =
                    line->channels[row][channel][from - line->left];
}

/* The same samples, from the source that these pieces are best read from. */
static hf_samples for_pieces(hf_samples layer, hf_pieces pieces) {
    if (!layer.source->nearby)
        return layer;
    const hf_path *path = pieces.path;
    hf_area b = {path->column[pieces.first], path->down.first[pieces.first], 0, 0};
    for (int k = pieces.first; k < pieces.end; k++)
        b = with_piece(b, path, k, layer.wanted.rows);
    const hdrfuse_image *image = &layer.source->format.image;
    const int scale = layer.wanted.luma ? 1 : 2;
    /* Rows past the border are read from the border. */
    const int top = hf_clamp(b.top, 0, layer.height - 1),
              bottom = hf_clamp(b.bottom, 1, layer.height);
    layer.source =
        hf_source_for(layer.source, (hf_area){b.left * scale, top * scale,
                                              hf_min((b.right + HF_WIDEST) * scale, image->width),
                                              hf_min(bottom * scale, image->height)});
    return layer;
}

void hf_interpolate(const hf_samples *whole, hf_path *path, int first, int end, int start,
                    hf_span *const spans[2]) {
    const int last = end - 1, right = path->column[last] + path->columns[last] + HF_TAPS;
    hf_line line;
    line.left = path->along.first[first] - 1;
    path->columns[last] = hf_min(right, whole->width) - path->column[last];
    const hf_samples samples = for_pieces(*whole, (hf_pieces){path, first, end}), *layer = &samples;
    const bool direct = is_direct(layer);
    for (int k = first, next = first; k < end; k = next) {
        const int kind = path->kinds[k];
        while (next < end && path->kinds[next] == kind)
            next++;
        if (kind == HF_INSIDE && direct)
            read_directly(layer, (hf_pieces){path, k, next}, &line);
        else
            while (k < next)
                k = read_converted(layer, (hf_pieces){path, k, next}, &line);
    }
    repeat_column(&line, 0, line.left, 0);
    repeat_column(&line, layer->width - 1, layer->width,
                  path->along.first[last] + path->along.crossings[last] + path->length + 2);
    layer->source->warp->along(spans, start, &(hf_pieces){path, first, end}, &line, layer->wanted);
}
