#include "pixels/window.h"

#include <stdlib.h>

#include "kernels/reorder.h"

struct hf_window {
    const hf_reorder_kernels *kernels;
    hf_format copy; /* but for where its bundles are */
    hf_scratch buffers[HF_MAX_CHANNELS];
    hdrfuse_plane originals[HF_MAX_CHANNELS]; /* by bundle; by channel if woven */
    int sizes[HF_MAX_CHANNELS];               /* of their pixels */
    bool woven;                               /* three planes of bytes become one bundle */
};

static void straighten(hdrfuse_plane *plane) {
    if (llabs(plane->row_stride) < llabs(plane->pixel_stride))
        *plane = hf_transposed(*plane);
    plane->pixel_stride = (ptrdiff_t)llabs(plane->pixel_stride);
}

static bool is_packed(const hf_format *format) {
    for (int i = 0; i < format->bundle_count; i++)
        if (format->bundles[i].slots < format->bundles[i].used)
            return false;
    return true;
}

static bool is_planar_rgb8(const hf_format *format) {
    const hdrfuse_plane *planes = format->image.planes;
    for (int c = 1; c < 3; c++)
        if (planes[c].row_stride != planes->row_stride ||
            planes[c].pixel_stride != planes->pixel_stride)
            return false;
    return format->image.model == HDRFUSE_MODEL_RGB && format->image.sample == HDRFUSE_U8 &&
           format->bundle_count == 3 && !format->image.alpha.data;
}

/* 8-bit RGB goes through pixels of four bytes, which take one move each. */
static void widen_rgb8(hf_window *window) {
    hf_format *copy = &window->copy;
    if (window->woven) {
        copy->bundle_count = 1;
        copy->bundles[0] = (hf_bundle){.channels = {0, 1, 2}};
        copy->rgb8.blue_first = false;
    } else if (copy->rgb8.size != 3) {
        return;
    }
    copy->rgb8.size = copy->bundles[0].slots = copy->bundles[0].used = 4;
    copy->bundles[0].channels[3] = HF_ALPHA;
}

const hf_window *hf_window_on(hf_run *run, const hf_format *format, bool for_writing, int width,
                              int height) {
    if (is_packed(format))
        return NULL;
    hdrfuse_image straight = format->image;
    for (int c = 0; c < 3; c++)
        straighten(&straight.planes[c]);
    straighten(&straight.alpha);
    hf_window made = {hf_reorder(run->level), hf_format_of(&straight, run->level, for_writing)};
    if (!is_packed(&made.copy))
        return NULL;
    made.copy.image = format->image;
    made.copy.windowed = true;
    made.woven = !for_writing && is_planar_rgb8(&made.copy);
    const int sample = hf_sample_size(straight.sample);
    for (int i = 0; i < made.copy.bundle_count; i++) {
        const hf_bundle *bundle = &made.copy.bundles[i];
        made.originals[i] = *hf_channel(&format->image, bundle->channels[0]);
        made.sizes[i] = bundle->used * sample;
    }
    widen_rgb8(&made);
    for (int i = 0; i < made.copy.bundle_count; i++) {
        hdrfuse_plane *plane = &made.copy.bundles[i].plane;
        plane->pixel_stride = (ptrdiff_t)made.copy.bundles[i].slots * sample;
        /* An odd number of cache lines keeps a column out of a single cache set. */
        plane->row_stride = ((width * plane->pixel_stride / HF_CACHE_LINE + 1) | 1) * HF_CACHE_LINE;
        made.buffers[i] = hf_scratch_new(run, height, plane->row_stride);
    }
    hf_window *window = hf_alloc(run, 1, sizeof *window);
    *window = made;
    return window;
}

/* An area of one bundle, in its own samples. */
typedef struct part {
    hdrfuse_plane copy;
    int x, y, width, height;
} part;

static part part_of(const hf_window *window, int index, int worker, hf_area area) {
    const hdrfuse_image *image = &window->copy.image;
    const hf_bundle *bundle = &window->copy.bundles[index];
    const int across = 1 << hf_shift_x(image, bundle->channels[0]);
    const int down = 1 << hf_shift_y(image, bundle->channels[0]);
    part p = {bundle->plane, area.left / across, area.top / down,
              hf_div_up(area.right - area.left, across), hf_div_up(area.bottom - area.top, down)};
    p.copy.data = hf_scratch_of(window->buffers[index], worker);
    return p;
}

static hdrfuse_plane original_of(const hf_window *window, int index, part p) {
    hdrfuse_plane plane = window->originals[index];
    plane.data = hf_address(&plane, p.x, p.y);
    return plane;
}

static int copied_size(const hf_window *window, int index) {
    return window->copy.rgb8.size ? window->copy.rgb8.size : window->sizes[index];
}

hf_format hf_window_format(const hf_window *window, int worker, hf_area area) {
    hf_format format = window->copy;
    for (int i = 0; i < format.bundle_count; i++) {
        const part p = part_of(window, i, worker, area);
        format.bundles[i].plane = p.copy;
        format.bundles[i].left = p.x;
        format.bundles[i].top = p.y;
    }
    return format;
}

hf_format hf_window_load(const hf_window *window, int worker, hf_area area) {
    for (int i = 0; i < window->copy.bundle_count; i++) {
        const part p = part_of(window, i, worker, area);
        if (window->woven) {
            const hdrfuse_plane planes[] = {original_of(window, 0, p), original_of(window, 1, p),
                                            original_of(window, 2, p)};
            window->kernels->weave(p.copy, planes, p.width, p.height);
        } else {
            window->kernels->copy(p.copy, copied_size(window, i), original_of(window, i, p),
                                  window->sizes[i], p.width, p.height);
        }
    }
    return hf_window_format(window, worker, area);
}

void hf_window_save(const hf_window *window, int worker, hf_area area) {
    for (int i = 0; i < window->copy.bundle_count; i++) {
        const part p = part_of(window, i, worker, area);
        window->kernels->copy(original_of(window, i, p), window->sizes[i], p.copy,
                              copied_size(window, i), p.width, p.height);
    }
}
