#include "exercise.h"

#include <math.h>
#include <string.h>

#include "harness.h"
#include "kernels/reorder.h"
#include "pixels/format.h"

enum { MOST_FRAMES = 6, MOST_BUFFERS = 4 * (MOST_FRAMES + 1) + 8 };

typedef struct script {
    const uint8_t *bytes;
    size_t size, at;
    void *buffers[MOST_BUFFERS];
    size_t sizes[MOST_BUFFERS];
    int buffer_count;
    hf_turn turn; /* how most of the planes lie */
} script;

/* The bytes repeat for as long as they are needed. */
static int pick(script *s, int limit) { return s->bytes[s->at++ % s->size] % limit; }
static bool rarely(script *s) { return pick(s, 64) == 63; }

static double pick_real(script *s, double low, double high) {
    const double wild[] = {NAN, INFINITY, -INFINITY, 1e300, -1e300, 1e-300, 0, -1, 1e9};
    return rarely(s) ? wild[pick(s, sizeof wild / sizeof wild[0])]
                     : low + (high - low) * pick(s, 256) / 255;
}

static int pick_int(script *s, int low, int high) {
    const int wild[] = {-2, 65, 4097, INT32_MAX, INT32_MIN};
    return rarely(s) ? wild[pick(s, sizeof wild / sizeof wild[0])] : low + pick(s, high - low + 1);
}

static void *buffer(script *s, size_t size) {
    s->sizes[s->buffer_count] = size;
    return s->buffers[s->buffer_count++] = guarded_alloc(size, pick(s, 2));
}

/* Blocks of texture, of one exposure, that lie a little differently in each frame. */
static void paint(script *s, const hdrfuse_plane *plane, int width, int height,
                  hdrfuse_sample sample) {
    const float gain = (float)pick(s, 8) / 3;
    const int shift = pick(s, 4);
    const float flaw = (float)pick_real(s, 0, 1);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            const uint32_t hash = (uint32_t)((x + shift) / 5 * 73 + y / 4 * 151) * 2654435761U;
            const float value =
                x + y == 7 ? flaw : hf_clampf(gain * (float)(hash >> 24) / 255, 0, 1);
            const uint16_t word = (uint16_t)hf_clampf(value * 65535, 0, 65535);
            const uint8_t byte = word >> 8;
            const void *const samples[] = {&byte, &word, &value};
            memcpy(hf_address(plane, x, y), samples[sample], hf_sample_size(sample));
        }
}

/* `channels` samples to a pixel, in a buffer with no byte to spare at either end. */
static hdrfuse_plane make_rows(script *s, int width, int height, int size, int channels) {
    const ptrdiff_t pixel = (ptrdiff_t)size * (channels + (pick(s, 4) == 0)) + (pick(s, 16) == 0);
    const ptrdiff_t last = (width - 1) * pixel;
    const ptrdiff_t row = width * pixel + pick(s, 3);
    hdrfuse_plane plane = {buffer(s, (height - 1) * row + last + (size_t)size * channels), row,
                           pixel};
    if (pick(s, 4) == 0)
        plane = (hdrfuse_plane){hf_address(&plane, 0, height - 1), -row, pixel};
    return s->turn.mirrored != (pick(s, 16) == 0) ? hf_mirrored(plane, width) : plane;
}

static hdrfuse_plane make_plane(script *s, int width, int height, int size, int channels) {
    return s->turn.transposed != (pick(s, 16) == 0)
               ? hf_transposed(make_rows(s, height, width, size, channels))
               : make_rows(s, width, height, size, channels);
}

static hdrfuse_image make_image(script *s, int width, int height) {
    hdrfuse_image image = {width, height};
    image.model = (hdrfuse_model)pick(s, 5);
    image.sample = (hdrfuse_sample)(pick(s, 4) % 3);
    image.range = image.model != HDRFUSE_MODEL_RGB && image.sample != HDRFUSE_F32 && pick(s, 2);
    const int size = hf_sample_size(image.sample);
    const bool alpha = pick(s, 4) == 0;
    const bool woven = pick(s, 2) && image.model != HDRFUSE_MODEL_GREY;
    const int first = image.model == HDRFUSE_MODEL_RGB ? 0 : 1; /* of the interleaved channels */
    const int last = first == 0 && alpha ? HF_ALPHA : 2;
    const bool swapped = pick(s, 2);
    hdrfuse_plane shared = {0};
    for (int channel = 0; channel < 3 + alpha; channel++) {
        if (image.model == HDRFUSE_MODEL_GREY && channel % HF_ALPHA)
            continue;
        const int columns = ((width - 1) >> hf_shift_x(&image, channel)) + 1;
        const int rows = ((height - 1) >> hf_shift_y(&image, channel)) + 1;
        hdrfuse_plane *plane = channel == HF_ALPHA ? &image.alpha : &image.planes[channel];
        if (woven && channel >= first && channel <= last) {
            if (channel == first)
                shared = make_plane(s, columns, rows, size, last - first + 1);
            const ptrdiff_t slot = swapped && channel < HF_ALPHA ? 2 - channel : channel - first;
            *plane = (hdrfuse_plane){(char *)shared.data + slot * size, shared.row_stride,
                                     shared.pixel_stride};
        } else {
            *plane = make_plane(s, columns, rows, size, 1);
        }
        paint(s, plane, columns, rows, image.sample);
    }
    return image;
}

static hdrfuse_settings make_settings(script *s, int count) {
    hdrfuse_settings settings = hdrfuse_default_settings();
    settings.method = (hdrfuse_method)pick_int(s, 0, 2);
    settings.exact = pick(s, 4) == 0;
    settings.wrap = (hdrfuse_wrap)pick_int(s, 0, 2);
    settings.deghost = pick(s, 3) == 0;
    settings.reference = pick_int(s, HDRFUSE_AUTO, count - 1);
    settings.threads = pick_int(s, 0, 3);
    if (pick(s, 2))
        return settings;
    settings.lam = pick_real(s, 0, 2000);
    settings.radius = pick_int(s, 0, 20);
    settings.eps = pick_real(s, 1e-6, 2);
    settings.downsample = pick(s, 2) ? HF_CELL : pick_int(s, 1, HDRFUSE_MAX_DOWNSAMPLE);
    settings.brightness = pick_real(s, -1, 1);
    settings.contrast = pick_real(s, -1, 1);
    settings.saturation = pick_real(s, -1, 1);
    return settings;
}

/* A call either works or says why not. */
static bool worked(hdrfuse_status status, hdrfuse_error *error) {
    CHECK(status == HDRFUSE_OK ? !error->message[0]
                               : status == HDRFUSE_ERROR_ARGUMENT && error->message[0]);
    error->message[0] = '\0';
    return status == HDRFUSE_OK;
}

static const hdrfuse_alignment *make_alignment(script *s, const hdrfuse_image *frames, int count,
                                               hdrfuse_alignment *alignment) {
    hdrfuse_error error = {""};
    const int kind = pick(s, 4);
    if (kind == 0)
        return worked(hdrfuse_align(frames, count, pick_int(s, HDRFUSE_AUTO, count - 1), 2,
                                    alignment, &error),
                      &error)
                   ? alignment
                   : NULL;
    if (kind != 1)
        return NULL;
    /* A wild transform is followed a pixel at a time, which a large picture makes slow. */
    const bool large = frames->width * frames->height > 4000;
    const double tilt = large ? 1e-5 : 1e-3,
                 reach[9] = {0.1, 0.1, 20, 0.1, 0.1, 20, tilt, tilt, 0.1};
    const double scale = pick(s, 4) ? 1 : large ? 0.1 : 30;
    *alignment = (hdrfuse_alignment){.reference = pick_int(s, 0, count - 1)};
    for (int i = 0; i < count; i++) {
        alignment->matches[i] = (hdrfuse_match)pick(s, 3);
        for (int k = 0; k < 9; k++)
            alignment->transforms[i][k] =
                (k % 4 == 0) +
                scale * reach[k] * (large ? pick(s, 256) / 128.0 - 1 : pick_real(s, -1, 1));
    }
    return alignment;
}

static const hdrfuse_plane *make_labels(script *s, const hdrfuse_image *image,
                                        hdrfuse_plane *labels) {
    hdrfuse_error error = {""};
    hdrfuse_selection selection;
    hdrfuse_response response;
    for (int level = 0; level < 256; level++)
        response.log_exposure[level] =
            (level ? response.log_exposure[level - 1] : 0) + pick(s, 4) / 50.0;
    response.log_exposure[pick(s, 256)] += pick_real(s, 0, 0);
    const double time = pick_real(s, 1e-4, 1);
    const double shortest = pick_real(s, 0, 0.01);
    const double longest = pick_real(s, 0.01, 2);
    if (worked(hdrfuse_select_exposures(image, time, pick(s, 2) ? &response : NULL, shortest,
                                        longest, &selection, &error),
               &error))
        CHECK(shortest <= selection.under && selection.under <= selection.normal &&
              selection.normal <= selection.over && selection.over <= longest);
    else if (!worked(hdrfuse_find_clusters(image, &selection.clusters, &error), &error))
        return NULL;
    *labels = make_plane(s, image->width, image->height, 1, 1);
    return worked(hdrfuse_label_pixels(image, &selection.clusters, labels, &error), &error) ? labels
                                                                                            : NULL;
}

static void try_stages(script *s, int width, int height) {
    const size_t size = sizeof(float) * width * height;
    float *values = buffer(s, size);
    float *out = buffer(s, size);
    paint(s, &(hdrfuse_plane){values, (ptrdiff_t)sizeof(float) * width, sizeof(float)}, width,
          height, HDRFUSE_F32);
    const hdrfuse_settings t = make_settings(s, 1);
    hdrfuse_error error = {""};
    worked(hdrfuse_guided_filter(values, values, width, height, t.radius, t.eps, t.wrap, t.threads,
                                 out, &error),
           &error);
    worked(hdrfuse_solve_luminance(values, values, values, width, height, pick_real(s, 0, 500),
                                   t.wrap, t.threads, out, &error),
           &error);
}

static void check_floats_in_range(const hdrfuse_image *out) {
    for (int y = 0; out->sample == HDRFUSE_F32 && y < out->height; y++)
        for (int x = 0; x < out->width; x++) {
            float value;
            memcpy(&value, hf_address(&out->planes[0], x, y), sizeof value);
            CHECK(value >= 0 && value <= 1);
        }
}

/* Fuses with a gain map, and merges to radiance. */
static void try_hdr(script *s, hdrfuse_plan *plan, const hdrfuse_image *frames, int count,
                    const hdrfuse_settings *settings, const hdrfuse_alignment *alignment,
                    const hdrfuse_image *out) {
    double times[MOST_FRAMES];
    for (int i = 0; i < count; i++)
        times[i] = pick_real(s, 1e-4, 1);
    hdrfuse_image map = {hf_div_up(out->width, HDRFUSE_GAIN_MAP_SCALE),
                         hf_div_up(out->height, HDRFUSE_GAIN_MAP_SCALE),
                         .sample = (hdrfuse_sample)pick(s, 3)};
    map.planes[0] = make_plane(s, map.width, map.height, hf_sample_size(map.sample), 1);
    const hdrfuse_option options[] = {
        {HDRFUSE_OPTION_GAIN_MAP, 0, &map},
        {HDRFUSE_OPTION_HEADROOM, pick_real(s, 0, 6)},
        {HDRFUSE_OPTION_BALANCE, pick_real(s, -1, 1)},
        {pick(s, 2) ? HDRFUSE_OPTION_TIMES : HDRFUSE_OPTION_END, 0, times},
        {HDRFUSE_OPTION_END}};
    hdrfuse_error error = {""};
    if (worked(hdrfuse_fuse_with(plan, frames, NULL, alignment, options, out, &error), &error))
        check_floats_in_range(&map);

    const bool colour = pick(s, 2);
    const size_t samples = (size_t)out->width * out->height * (colour ? 3 : 1);
    float *light = buffer(s, samples * sizeof *light);
    const hdrfuse_image radiance =
        hdrfuse_interleaved(light, out->width, out->height, 0,
                            colour ? HDRFUSE_LAYOUT_BGR : HDRFUSE_LAYOUT_GREY, HDRFUSE_F32);
    if (worked(hdrfuse_merge_radiance(frames, count, settings, alignment, options + 3, &radiance,
                                      &error),
               &error))
        for (size_t i = 0; i < samples; i++)
            CHECK(light[i] >= 0 && light[i] < INFINITY);
}

bool exercise(const uint8_t *bytes, size_t size) {
    script s = {bytes, size};
    /* Only a picture this large is solved on the small grid, or shared between threads. */
    const bool large = pick(&s, 32) == 31;
    const int width = large ? 1000 + pick(&s, 40) : 1 + pick(&s, 40) + 240 * (pick(&s, 4) == 0);
    const int height = 1 + pick(&s, 48) + 64 * large;
    const int count = 1 + pick(&s, MOST_FRAMES);
    s.turn.transposed = pick(&s, 3) == 0;
    s.turn.mirrored = pick(&s, 3) == 0;
    hdrfuse_image frames[MOST_FRAMES] = {0};
    for (int i = 0; i < count; i++)
        frames[i] = make_image(&s, width, height);
    const hdrfuse_image out = make_image(&s, width, height);
    const hdrfuse_settings settings = make_settings(&s, count);
    hdrfuse_plane label_plane;
    hdrfuse_alignment found;
    const hdrfuse_plane *labels = pick(&s, 6) ? NULL : make_labels(&s, frames, &label_plane);
    const hdrfuse_alignment *alignment = make_alignment(&s, frames, count, &found);
    if (pick(&s, 8) == 0)
        try_stages(&s, width, height);

    hdrfuse_error error = {""};
    hdrfuse_plan *plan = NULL;
    const bool fused =
        worked(hdrfuse_plan_create(&plan, width, height, count, &settings, &error), &error) &&
        worked(hdrfuse_fuse(plan, frames, labels, alignment, &out, &error), &error);
    if (fused)
        check_floats_in_range(&out);
    if (plan && pick(&s, 4) == 0)
        try_hdr(&s, plan, frames, count, &settings, alignment, &out);
    hdrfuse_plan_destroy(plan);
    for (int i = 0; i < s.buffer_count; i++)
        guarded_free(s.buffers[i], s.sizes[i]);
    return fused;
}
