#include "passes/radiance.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "bracket/gaps.h"
#include "kernels/hdr.h"

typedef struct merging {
    const hf_bracket *bracket;
    hf_members all;
    const hf_exposure *exposures;
    const hf_votes *votes; /* by frame; NULL unless their bytes can be read as they lie */
    hf_format out;
    hf_scratch spans;
    atomic_bool *not_finite; /* by frame */
} merging;

static void store(const hf_format *out, const hf_bundle *bundle, float *const channels[], int x,
                  int y, int n) {
    _Alignas(64) float pixels[HF_MAX_CHANNELS * HF_SPAN];
    void *to = hf_address(&bundle->plane, x, y);
    if (bundle->slots < 2) {
        hf_copy_samples(to, bundle->plane.pixel_stride, channels[bundle->channels[0]],
                        sizeof(float), sizeof(float), n);
        return;
    }
    const float *planes[HF_MAX_CHANNELS];
    for (int slot = 0; slot < bundle->slots; slot++)
        planes[slot] = channels[bundle->channels[slot]];
    /* The kernel writes whole vectors of aligned floats. */
    const bool direct = n % HF_WIDEST == 0 && (uintptr_t)to % sizeof(float) == 0;
    out->kernels->interleave(direct ? to : pixels, planes, bundle->slots, n);
    if (!direct)
        memcpy(to, pixels, n * bundle->plane.pixel_stride);
}

static bool is_colour(const merging *m) { return m->out.image.model == HDRFUSE_MODEL_RGB; }

/* Both of these leave the stops of R, G and B, or of grey, in the channels. */
static void average_bytes(const merging *m, int x, int y, int n, float *const channels[]) {
    for (int c = 0; c < (is_colour(m) ? 3 : 1); c++) {
        const uint8_t *samples[HDRFUSE_MAX_FRAMES];
        for (int i = 0; i < m->all.count; i++)
            samples[i] = hf_address(&m->bracket->frames[i].format.image.planes[c], x, y);
        hf_hdr(m->bracket->level)
            ->mean_stops_of_bytes(channels[c], samples,
                                  m->bracket->frames->format.image.planes->pixel_stride, m->votes,
                                  m->all.count, n);
    }
}

static void average_spans(const merging *m, hf_span *frames, int x, int y, int n,
                          float *const channels[]) {
    const bool colour = is_colour(m);
    hf_bracket_read_all(m->bracket, &m->all, x, y, n, colour ? HF_COLOUR : HF_LUMA_ONLY, frames,
                        NULL);
    const float *values[3][HDRFUSE_MAX_FRAMES];
    for (int i = 0; i < m->all.count; i++) {
        const hf_source *source = &m->bracket->frames[i];
        if (colour)
            m->out.kernels->to_rgb(&frames[i], n);
        values[0][i] = frames[i].y;
        values[1][i] = frames[i].cb;
        values[2][i] = frames[i].cr;
        if (source->format.image.sample == HDRFUSE_F32 &&
            isnan(source->rows->sum(values[colour][i], n)))
            m->not_finite[i] = true;
    }
    for (int c = 0; c < (colour ? 3 : 1); c++)
        hf_hdr(m->bracket->level)
            ->mean_stops(channels[c], values[c], m->exposures, m->all.count, m->bracket->deep, n);
}

static void merge_span(const merging *m, hf_span *frames, int x, int y, int n) {
    hf_span light;
    float *const channels[] = {light.y, light.cb, light.cr, light.cover};
    for (int i = 0; i < m->all.count; i++)
        hf_prefetch_span(&m->bracket->frames[i], x, y + 1, n, HF_COLOUR);
    frames->opaque = true;
    if (m->votes)
        average_bytes(m, x, y, n, channels);
    else
        average_spans(m, frames, x, y, n, channels);
    for (int c = 0; c < (is_colour(m) ? 3 : 1); c++) {
        hf_hdr(m->bracket->level)->exp2(channels[c], n);
        for (int i = 0; !frames->opaque && i < n; i++)
            channels[c][i] *= (float)(frames->cover[i] > 0);
    }
    for (int i = 0; m->out.image.alpha.data && i < n; i++)
        light.cover[i] = hf_cover_at(frames, i);
    for (int i = 0; i < m->out.bundle_count; i++)
        store(&m->out, &m->out.bundles[i], channels, x, y, n);
}

static void merge_row(const void *context, int worker, int y) {
    const merging *m = context;
    for (int x = 0; x < m->bracket->width; x += HF_SPAN)
        merge_span(m, hf_scratch_of(m->spans, worker), x, y, hf_span_length(x, m->bracket->width));
}

static const hf_votes *votes_of(hf_run *run, const hf_bracket *bracket,
                                const hf_exposure *exposures, hdrfuse_model model) {
    const int count = bracket->order.count;
    bool bytes = hf_is_plain(bracket);
    for (int i = 0; i < count; i++) {
        const hdrfuse_image *image = &bracket->frames[i].format.image;
        bytes = bytes && image->sample == HDRFUSE_U8 && image->model == model &&
                image->range == HDRFUSE_RANGE_FULL;
        for (int c = 0; c < (model == HDRFUSE_MODEL_RGB ? 3 : 1); c++)
            bytes = bytes && image->planes[c].pixel_stride ==
                                 bracket->frames->format.image.planes->pixel_stride;
    }
    if (!bytes)
        return NULL;
    hf_votes *votes = hf_alloc(run, count, sizeof *votes);
    for (int i = 0; i < count; i++)
        hf_hdr(run->level)->tabulate(&votes[i], exposures, count, i);
    return votes;
}

void hf_write_radiance(hf_run *run, const hf_bracket *bracket, const hf_exposure *exposures,
                       const hdrfuse_image *out) {
    atomic_bool not_finite[HDRFUSE_MAX_FRAMES] = {0};
    const merging m = {bracket,
                       hf_all_members(bracket),
                       exposures,
                       votes_of(run, bracket, exposures, out->model),
                       hf_format_of(out, run->level, true),
                       hf_scratch_new(run, bracket->order.count, sizeof(hf_span)),
                       not_finite};
    hf_next_loop_does(run, 1);
    hf_each_row(run, bracket->height, merge_row, &m);
    for (int frame = 0; frame < m.all.count; frame++)
        if (not_finite[frame])
            hf_fail_not_finite(run, bracket->order.index[frame]);
}
