#include "api/validate.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "pixels/histogram.h"

hdrfuse_status hf_check_int(const char *name, int value, int low, int high, hdrfuse_error *error) {
    if (value < low || value > high)
        return HF_REFUSE(error, "%s must be between %d and %d, not %d", name, low, high, value);
    return HDRFUSE_OK;
}

hdrfuse_status hf_check_real(const char *name, double value, double low, double high,
                             hdrfuse_error *error) {
    if (value >= low && value <= high)
        return HDRFUSE_OK;
    return HF_REFUSE(error, "%s must be between %g and %g, not %g", name, low, high, value);
}

hdrfuse_status hf_check_given(const char *name, const void *pointer, hdrfuse_error *error) {
    return pointer ? HDRFUSE_OK : HF_REFUSE(error, "%s is NULL", name);
}

hdrfuse_status hf_check_size(int width, int height, hdrfuse_error *error) {
    HF_TRY(hf_check_int("width", width, 1, HDRFUSE_MAX_SIDE, error));
    HF_TRY(hf_check_int("height", height, 1, HDRFUSE_MAX_SIDE, error));
    if ((int64_t)width * height > HDRFUSE_MAX_PIXELS)
        return HF_REFUSE(error, "%dx%d is over the limit of %d pixels", width, height,
                         HDRFUSE_MAX_PIXELS);
    return HDRFUSE_OK;
}

hdrfuse_status hf_check_count(int count, hdrfuse_error *error) {
    return hf_check_int("the number of frames", count, 1, HDRFUSE_MAX_FRAMES, error);
}

hdrfuse_status hf_check_reference(int reference, int count, hdrfuse_error *error) {
    return reference == HDRFUSE_AUTO ? HDRFUSE_OK
                                     : hf_check_int("reference", reference, 0, count - 1, error);
}

hdrfuse_status hf_check_threads(int threads, hdrfuse_error *error) {
    return hf_check_int("threads", threads, 0, HDRFUSE_MAX_THREADS, error);
}

hdrfuse_status hf_check_wrap(hdrfuse_wrap wrap, hdrfuse_error *error) {
    return hf_check_int("wrap", (int)wrap, HDRFUSE_WRAP_NONE, HDRFUSE_WRAP_BOTH, error);
}

hdrfuse_status hf_check_filter(int radius, double eps, hdrfuse_error *error) {
    HF_TRY(hf_check_int("radius", radius, 0, HDRFUSE_MAX_RADIUS, error));
    return hf_check_real("eps", eps, 1e-12, 1e12, error);
}

static uintptr_t magnitude(ptrdiff_t stride) {
    return stride < 0 ? 0 - (uintptr_t)stride : (uintptr_t)stride;
}

hdrfuse_status hf_check_plane(const char *name, const hdrfuse_plane *plane, int width, int height,
                              hdrfuse_error *error) {
    if (!plane || !plane->data)
        return HF_REFUSE(error, "%s has a NULL plane", name);
    const uintptr_t most = PTRDIFF_MAX / 2;
    if (magnitude(plane->row_stride) > most / height ||
        magnitude(plane->pixel_stride) > most / width)
        return HF_REFUSE(error, "%s has strides that reach past the address space", name);
    return HDRFUSE_OK;
}

static hdrfuse_status check_image(const char *name, const hdrfuse_image *image,
                                  hdrfuse_error *error) {
    HF_TRY(hf_check_given(name, image, error));
    HF_TRY(hf_check_size(image->width, image->height, error));
    if ((unsigned)image->model > HDRFUSE_MODEL_YUV420 || (unsigned)image->sample > HDRFUSE_F32 ||
        (unsigned)image->range > HDRFUSE_RANGE_LIMITED)
        return HF_REFUSE(error, "%s has an unknown model, sample type or range", name);
    if (image->range == HDRFUSE_RANGE_LIMITED &&
        (image->model == HDRFUSE_MODEL_RGB || image->sample == HDRFUSE_F32))
        return HF_REFUSE(error, "%s: limited range is for integer YUV only", name);
    for (int channel = 0; channel < HF_MAX_CHANNELS; channel++)
        if (hf_has_channel(image, channel))
            HF_TRY(hf_check_plane(name, hf_channel(image, channel), image->width, image->height,
                                  error));
    return HDRFUSE_OK;
}

/* Clipping forgives an overshoot, but would turn a picture scaled to 0..255 white without a word.
 */
static bool far_above_one(const hdrfuse_image *image) {
    enum { PROBES = 16 };
    int above = 0;
    for (int row = 0; row < PROBES; row++)
        for (int column = 0; column < PROBES; column++) {
            float value;
            memcpy(&value,
                   hf_address(&image->planes[0], column * image->width / PROBES,
                              row * image->height / PROBES),
                   sizeof value);
            above += value > 4;
        }
    return above > PROBES * PROBES / 4;
}

hdrfuse_status hf_check_input(const char *name, const hdrfuse_image *image, hdrfuse_error *error) {
    HF_TRY(check_image(name, image, error));
    if (image->sample == HDRFUSE_F32 && far_above_one(image))
        return HF_REFUSE(
            error, "%s has float samples that are far above 1 or infinite; scale them to 0..1",
            name);
    return HDRFUSE_OK;
}

hdrfuse_status hf_check_frames(const hdrfuse_image *frames, int count, hdrfuse_error *error) {
    HF_TRY(hf_check_count(count, error));
    HF_TRY(hf_check_given("frames", frames, error));
    for (int i = 0; i < count; i++) {
        /* Formatting a name costs more than the check, so only a frame that fails gets one. */
        if (hf_check_input("", &frames[i], NULL) != HDRFUSE_OK) {
            char name[24];
            (void)snprintf(name, sizeof name, "frame %d", i);
            return hf_check_input(name, &frames[i], error);
        }
        if (frames[i].width != frames->width || frames[i].height != frames->height)
            return HF_REFUSE(error, "frame %d is %dx%d, but frame 0 is %dx%d", i, frames[i].width,
                             frames[i].height, frames->width, frames->height);
    }
    return HDRFUSE_OK;
}

/* Where a channel's bytes lie: rows of samples, counted from the lowest address. */
typedef struct extent {
    uintptr_t start, sample, pixel_step, row, row_step, whole;
    int columns, rows;
} extent;

static extent extent_of(const hdrfuse_image *image, int channel) {
    const hdrfuse_plane *plane = hf_channel(image, channel);
    const int right = (image->width - 1) >> hf_shift_x(image, channel);
    const int bottom = (image->height - 1) >> hf_shift_y(image, channel);
    extent e = {.start = (uintptr_t)hf_address(plane, plane->pixel_stride < 0 ? right : 0,
                                               plane->row_stride < 0 ? bottom : 0),
                .sample = hf_sample_size(image->sample),
                .pixel_step = magnitude(plane->pixel_stride),
                .row_step = magnitude(plane->row_stride),
                .columns = right + 1,
                .rows = bottom + 1};
    e.row = right * e.pixel_step + e.sample;
    e.whole = bottom * e.row_step + e.row;
    return e;
}

/* Whether runs of `first` bytes, and runs of `second` that start `gap` later, take turns. */
static bool alternate(uintptr_t gap, uintptr_t first, uintptr_t second, uintptr_t period) {
    return period && gap % period >= first && gap % period + second <= period;
}

/* Errs toward yes, but tells apart regions side by side and the channels of one buffer. */
static bool may_overlap(extent a, extent b) {
    const extent low = a.start <= b.start ? a : b;
    const extent high = a.start <= b.start ? b : a;
    const uintptr_t gap = high.start - low.start;
    if (gap >= low.whole)
        return false;
    if (a.row_step != b.row_step)
        return true;
    if (alternate(gap, low.row, high.row, a.row_step))
        return false;
    return a.pixel_step != b.pixel_step || !alternate(gap, low.sample, high.sample, a.pixel_step) ||
           a.row_step % a.pixel_step;
}

/* Either rows follow each other, or columns do. */
static bool overlaps_itself(extent e) {
    const uintptr_t column = e.whole - e.row + e.sample;
    const bool by_rows =
        (e.columns == 1 || e.pixel_step >= e.sample) && (e.rows == 1 || e.row_step >= e.row);
    const bool by_columns = (e.rows == 1 || e.row_step >= e.sample) && e.pixel_step >= column;
    return !by_rows && !by_columns;
}

static bool overlaps_image(extent written, const hdrfuse_image *image) {
    for (int channel = 0; channel < HF_MAX_CHANNELS; channel++)
        if (hf_has_channel(image, channel) && may_overlap(written, extent_of(image, channel)))
            return true;
    return false;
}

static hdrfuse_status check_written(const char *name, const hdrfuse_image *image, int width,
                                    int height, const hdrfuse_image *frames, int count,
                                    hdrfuse_error *error) {
    HF_TRY(check_image(name, image, error));
    if (image->width != width || image->height != height)
        return HF_REFUSE(error, "%s is %dx%d, but the frames need %dx%d", name, image->width,
                         image->height, width, height);
    for (int channel = 0; channel < HF_MAX_CHANNELS; channel++) {
        if (!hf_has_channel(image, channel))
            continue;
        const extent written = extent_of(image, channel);
        if (overlaps_itself(written))
            return HF_REFUSE(error, "%s has strides that make its own pixels overlap", name);
        for (int i = 0; i < count; i++)
            if (overlaps_image(written, &frames[i]))
                return HF_REFUSE(error, "%s overlaps frame %d in memory", name, i);
    }
    return HDRFUSE_OK;
}

hdrfuse_status hf_check_output(const hdrfuse_image *out, const hdrfuse_image *frames, int count,
                               hdrfuse_error *error) {
    return check_written("out", out, frames->width, frames->height, frames, count, error);
}

hdrfuse_status hf_check_gain_map(const hdrfuse_image *map, const hdrfuse_image *out,
                                 const hdrfuse_image *frames, int count, hdrfuse_error *error) {
    HF_TRY(check_written("the gain map", map, hf_div_up(out->width, HDRFUSE_GAIN_MAP_SCALE),
                         hf_div_up(out->height, HDRFUSE_GAIN_MAP_SCALE), frames, count, error));
    if (map->model != HDRFUSE_MODEL_GREY || map->alpha.data)
        return HF_REFUSE(error, "the gain map must be grey, without alpha");
    return overlaps_image(extent_of(map, 0), out)
               ? HF_REFUSE(error, "the gain map overlaps out in memory")
               : HDRFUSE_OK;
}

static uint8_t largest_byte(const uint8_t *row, ptrdiff_t stride, int n) {
    uint8_t largest = 0;
    for (int x = 0; x < n; x++)
        largest = row[x * stride] > largest ? row[x * stride] : largest;
    return largest;
}

hdrfuse_status hf_check_labels(const hdrfuse_plane *labels, int width, int height,
                               hdrfuse_error *error) {
    HF_TRY(hf_check_plane("labels", labels, width, height, error));
    for (int y = 0; y < height; y++) {
        const int largest = largest_byte(hf_address(labels, 0, y), labels->pixel_stride, width);
        if (largest > HDRFUSE_BRIGHT)
            return HF_REFUSE(error, "labels must be 0, 1 or 2, but row %d holds %d", y, largest);
    }
    return HDRFUSE_OK;
}

hdrfuse_status hf_check_response(const hdrfuse_response *response, hdrfuse_error *error) {
    const double *curve = response->log_exposure;
    for (int level = 0; level < HF_LEVELS; level++) {
        HF_TRY(hf_check_real("response", curve[level], -1e6, 1e6, error));
        if (level && curve[level] < curve[level - 1])
            return HF_REFUSE(error, "response must never fall, but does at level %d", level);
    }
    return curve[0] < curve[HF_LEVELS - 1] ? HDRFUSE_OK : HF_REFUSE(error, "response is flat");
}

hdrfuse_status hf_check_alignment(const hdrfuse_alignment *alignment, int count,
                                  hdrfuse_error *error) {
    if (!alignment)
        return HDRFUSE_OK;
    HF_TRY(hf_check_int("the alignment's reference", alignment->reference, 0, count - 1, error));
    for (int i = 0; i < count; i++)
        for (int k = 0; alignment->matches[i] == HDRFUSE_MATCH_MOVED && k < 9; k++)
            if (!isfinite(alignment->transforms[i][k]))
                return HF_REFUSE(error, "the transform of frame %d is not finite", i);
    return HDRFUSE_OK;
}
