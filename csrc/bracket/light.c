#include "bracket/light.h"

#include <string.h>

#include "grid/field.h"

static const float *enlarge(const hf_segment *s, const hf_grid *grid, int side, hf_field_row *row) {
    if (!grid)
        return NULL;
    const hf_field field = {*grid, side * s->bracket->scale, s->bracket->wrap};
    return hf_enlarge_field(s->bracket->level, &field, s->x + s->start, s->y, s->end - s->start,
                            row);
}

static hf_shown show(const hf_segment *s, int frame, hf_span *span, int start,
                     hf_field_row rows[3]) {
    const hf_grid *shading = s->bracket->repairs[frame].shading;
    hf_shown shown = {&s->bracket->exposures[frame], span, start};
    for (int c = 0; shading && c < 3; c++)
        shown.shading[c] = enlarge(s, shading + c, HF_REPAIR_TILE, &rows[c]);
    return shown;
}

static void merge(const hf_segment *s, int frame, hf_span *span, int start, hf_light *light) {
    const hf_repairs *repairs = &s->bracket->repairs[frame];
    hf_field_row rows[5];
    const hf_merge_kernels *kernels = hf_merge(s->bracket->level);
    const hf_shown shown = show(s, frame, span, start, rows);
    const int reference = s->bracket->order.reference;
    if (frame == reference)
        kernels->start(light, &shown, s->end - s->start);
    else
        kernels->merge(light, &shown, enlarge(s, repairs->keep, HF_REPAIR_CELL, &rows[3]),
                       enlarge(s, repairs->keep_if_blind, HF_REPAIR_CELL, &rows[4]),
                       frame < reference, s->end - s->start);
}

/* What merging does to the span, without its light. */
static void weigh_cover(const hf_segment *s, int frame, hf_span *span) {
    hf_field_row row;
    const float *keep = enlarge(s, s->bracket->repairs[frame].keep, HF_REPAIR_CELL, &row);
    float *cover = span->cover + s->start;
    if (keep && span->opaque)
        memcpy(cover, keep, hf_padded(s->end - s->start) * sizeof *cover);
    for (int i = 0; keep && !span->opaque && i < s->end - s->start; i++)
        cover[i] *= keep[i];
}

static void consult(const hf_segment *s, const hf_grid *nearby,
                    void (*step)(hf_light *, const float *const[3], int), hf_light *light) {
    if (!nearby)
        return;
    hf_field_row rows[3];
    const float *stops[3];
    for (int c = 0; c < 3; c++)
        stops[c] = enlarge(s, nearby + c, HF_REPAIR_TILE, &rows[c]);
    step(light, stops, s->end - s->start);
}

void hf_find_light(const hf_segment *s, hf_span *const spans[], hf_light *light) {
    const hf_bracket *bracket = s->bracket;
    const hf_merge_kernels *kernels = hf_merge(bracket->level);
    const int n = s->end - s->start;
    for (int turn = 0; turn < bracket->turns; turn++) {
        const int frame = hf_outward(bracket, turn);
        if (!hf_is_on_side(s, frame))
            continue;
        /* A lone brighter frame has no other to help. */
        if (s->side == HF_BRIGHTER && turn == 1 && frame == bracket->order.count - 1 &&
            spans[frame]) {
            weigh_cover(s, frame, spans[frame]);
            continue;
        }
        hf_span own;
        if (!spans[frame])
            hf_read_frame(bracket, frame, s->x + s->start, s->y, n, HF_COLOUR, &own);
        merge(s, frame, spans[frame] ? spans[frame] : &own, spans[frame] ? s->start : 0, light);
    }
    if (s->side & HF_DARKER)
        consult(s, bracket->highlights, kernels->guess, light);
    if (s->side & HF_BRIGHTER)
        consult(s, bracket->shadows, kernels->calm, light);
}

void hf_predict_frame(const hf_segment *s, int frame, const hf_light *light, hf_span *span) {
    hf_field_row rows[3];
    const hf_shown shown = show(s, frame, span, s->start, rows);
    hf_merge(s->bracket->level)->predict(&shown, light, s->bracket->deep, s->end - s->start);
}
