#include "kernels/merge.h"

#include <math.h>

#include "kernels/vector_curve.h"

static const float MOST_RAISE = 0.5f; /* stops; more would turn one pixel's strong colour lurid */
static const float NOISE_FLOOR = 3 / 255.0f; /* a value that is worth as much as a guess */
static const float MOST_CALMING = 3;         /* stops */

HF_INLINE vf load_or(const float *row, int x, float otherwise) {
    return row ? v_load(row + x) : v_set(otherwise);
}

typedef struct estimate {
    vf stops[3], weight[3], seen[3];
} estimate;

HF_INLINE estimate load_estimate(const hf_light *light, int x) {
    estimate e;
    HF_UNROLL
    for (int c = 0; c < 3; c++) {
        e.stops[c] = v_load(light->stops.of[c] + x);
        e.weight[c] = v_load(light->weight.of[c] + x);
        e.seen[c] = v_load(light->seen.of[c] + x);
    }
    return e;
}

/* Other light, perhaps of another moment, as a stand-in for the channels that are clipped. It is
 * brought to the brightness of those that are not, so that it lends its hue and no more, and raised
 * as a whole until it reaches their bounds. */
HF_INLINE void fit_stand_in(const estimate *known, const vf other[3], float most_raise,
                            vf fitted[3]) {
    vf sum = v_set(0), total = v_set(0.02f);
    HF_UNROLL
    for (int c = 0; c < 3; c++) {
        const vf weight = known->weight[c] * known->seen[c] * known->seen[c];
        sum += weight * (known->stops[c] - other[c]);
        total += weight;
    }
    const vf matched = sum / total;
    vf offset = matched;
    HF_UNROLL
    for (int c = 0; c < 3; c++)
        offset = v_max(offset, known->stops[c] - other[c] - known->seen[c]);
    offset = v_min(offset, matched + most_raise);
    HF_UNROLL
    for (int c = 0; c < 3; c++)
        fitted[c] = v_max(other[c] + offset, known->stops[c]);
}

HF_INLINE estimate measure(const hf_shown *frame, int x) {
    const hf_exposure *exposure = frame->exposure;
    estimate e;
    vf rgb[3];
    v_span_rgb(frame->span, frame->start + x, rgb);
    HF_UNROLL
    for (int c = 0; c < 3; c++) {
        e.stops[c] = v_follow_roughly(&exposure->to_stops, rgb[c]) - exposure->tint[c] -
                     load_or(frame->shading[c], x, 0);
        e.weight[c] = v_precision(rgb[c], exposure->white, exposure->trust);
        e.seen[c] = v_unclipped(rgb[c], exposure->white);
    }
    return e;
}

static void start(hf_light *light, const hf_shown *reference, int n) {
    float *covers = reference->span->cover + reference->start;
    const bool opaque = reference->span->opaque;
    for (int x = 0; x < n; x += LANES) {
        const estimate own = measure(reference, x);
        const vf cover = opaque ? v_set(1) : v_load(covers + x), any = v_step(cover, v_set(1e-6f));
        HF_UNROLL
        for (int c = 0; c < 3; c++) {
            v_store(light->stops.of[c] + x, any * own.stops[c]);
            v_store(light->weight.of[c] + x, cover * own.weight[c]);
            v_store(light->seen.of[c] + x, cover * own.seen[c]);
        }
        v_store(light->covered + x, cover);
        v_store(covers + x, cover);
    }
}

static void merge(hf_light *light, const hf_shown *frame, const float *keep,
                  const float *keep_if_blind, bool darker, int n) {
    float *covers = frame->span->cover + frame->start;
    const float dark = darker;
    const bool opaque = frame->span->opaque;
    for (int x = 0; x < n; x += LANES) {
        const estimate known = load_estimate(light, x), own = measure(frame, x);
        const vf covered = v_load(light->covered + x),
                 cover = opaque ? v_set(1) : v_load(covers + x);
        /* Where the frames before it have nothing, it has no rival to be a ghost of. */
        const vf present = cover * v_max(load_or(keep, x, 1), 1 - covered);
        const vf offered = v_max(cover * load_or(keep_if_blind, x, 1), present) * dark;
        const vf alone = (1 - v_step(covered, v_set(1e-6f))) * v_step(present, v_set(1e-6f));
        vf stand_in[3] = {own.stops[0], own.stops[1], own.stops[2]};
        if (keep && darker)
            fit_stand_in(&known, own.stops, MOST_RAISE, stand_in);
        const vf as_it_is = present / (offered + 1e-9f) * dark;
        HF_UNROLL
        for (int c = 0; c < 3; c++) {
            const vf tighter = known.seen[c] * (1 - dark) * HF_LAST_RESORT;
            const vf share =
                (own.weight[c] + tighter) / (known.weight[c] + own.weight[c] + HF_LAST_RESORT);
            const vf mean = v_mix(known.stops[c], own.stops[c], v_max(share * present, alone));
            /* What has not been seen has no say, so that a fading mask leaves no dark rim. */
            const vf borrowed = offered * (1 - known.seen[c]);
            const vf part = borrowed / (borrowed + known.seen[c] + 0.02f * (1 - offered) + 1e-9f);
            v_store(light->stops.of[c] + x,
                    v_mix(mean, v_mix(stand_in[c], own.stops[c], as_it_is), part));
            v_store(light->weight.of[c] + x,
                    known.weight[c] + v_max(present, borrowed) * own.weight[c]);
            v_store(light->seen.of[c] + x,
                    v_mix(known.seen[c], v_set(1), v_max(present, offered) * own.seen[c]));
        }
        v_store(light->covered + x, v_max(covered, cover));
        v_store(covers + x, present);
    }
}

static void guess(hf_light *light, const float *const stops[3], int n) {
    for (int x = 0; x < n; x += LANES) {
        const estimate known = load_estimate(light, x);
        vf fitted[3];
        fit_stand_in(&known,
                     (vf[]){v_load(stops[0] + x), v_load(stops[1] + x), v_load(stops[2] + x)},
                     INFINITY, fitted);
        HF_UNROLL
        for (int c = 0; c < 3; c++)
            v_store(light->stops.of[c] + x, v_mix(fitted[c], known.stops[c], known.seen[c]));
    }
}

static void calm(hf_light *light, const float *const stops[3], int n) {
    const float prior = NOISE_FLOOR * NOISE_FLOOR;
    for (int x = 0; x < n; x += LANES) {
        const estimate known = load_estimate(light, x);
        /* The weak channel of a strong colour is no shadow. */
        const vf dark = v_clamp(
            1 - (known.weight[0] + known.weight[1] + known.weight[2]) * (0.01f / prior), 0, 1);
        HF_UNROLL
        for (int c = 0; c < 3; c++) {
            const vf doubt =
                v_max(10 * known.seen[c] - 9, v_set(0)) * prior / (known.weight[c] + prior);
            const vf change =
                v_clamp(v_load(stops[c] + x) - known.stops[c], -MOST_CALMING, MOST_CALMING);
            v_store(light->stops.of[c] + x, known.stops[c] + doubt * dark * change);
        }
    }
}

HF_INLINE void mix_into(float *own, vf present, vf predicted) {
    v_store(own, v_load(own) * present + predicted * (1 - present));
}

static void predict(const hf_shown *frame, const hf_light *light, bool finely, int n) {
    const hf_exposure *exposure = frame->exposure;
    const float scale = 1 / exposure->range;
    hf_span *span = frame->span;
    for (int x = 0, at = frame->start; x < n; x += LANES, at += LANES) {
        vf rgb[3];
        HF_UNROLL
        for (int c = 0; c < 3; c++) {
            const vf stops = v_load(light->stops.of[c] + x) + load_or(frame->shading[c], x, 0);
            const vf place = (stops + (exposure->tint[c] - exposure->lowest)) * scale;
            if (finely)
                rgb[c] = v_follow(&exposure->to_value, place);
            else
                rgb[c] = v_follow_roughly(&exposure->to_value, place);
        }
        const vf y = HF_LUMA(rgb[0], rgb[1], rgb[2]), present = v_load(span->cover + at);
        mix_into(span->y + at, present, y);
        mix_into(span->cb + at, present, HF_CB(y, rgb[2]));
        mix_into(span->cr + at, present, HF_CR(y, rgb[0]));
    }
}

const hf_merge_kernels HF_TABLE(merge) = {start, merge, guess, calm, predict};
