#include "passes/render.h"

#include <string.h>

#include "bracket/gaps.h"
#include "passes/render_row.h"
#include "pixels/window.h"

enum { BAND_ROWS = 16 };

/* The picture goes in blocks: bands of the whole width, unless an image needs a window. */
typedef struct pass {
    hf_rendering rendering;
    const hf_band_visitor *visitor;
    const hf_window *windows[HDRFUSE_MAX_FRAMES], *out_window; /* by member; NULL for most */
    bool windowed;
    int block_width, block_height;
    hf_scratch sources; /* the frames as their windows show them */
} pass;

static void render_through_windows(const pass *p, int worker, int left, int top, int bottom) {
    hf_rendering r = p->rendering;
    hf_bracket bracket = *r.bracket;
    bracket.frames = hf_scratch_of(p->sources, worker);
    memcpy(bracket.frames, r.bracket->frames, bracket.order.count * sizeof(hf_source));
    r.bracket = &bracket;
    for (int i = 0; i < r.count; i++)
        if (p->windows[i])
            bracket.frames[r.blend->members.frames[i]].format =
                hf_window_load(p->windows[i], worker, left, top);
    if (p->out_window)
        r.sink.format = hf_window_format(p->out_window, worker, left, top);
    const int right = hf_min(left + HF_WINDOW_WIDTH, bracket.width);
    for (int y = top; y < bottom; y++) {
        for (int i = 0; right < bracket.width && i < r.count; i++)
            if (p->windows[i])
                hf_window_prefetch(p->windows[i], right, top, y - top);
        if (y % 2 == 0)
            hf_render_pair(&r, worker, left, right, y);
    }
    if (p->out_window)
        hf_window_save(p->out_window, worker, left, top);
}

static void render_band(void *context, int worker, int band) {
    const pass *p = context;
    const hf_rendering *r = &p->rendering;
    const int top = band * p->block_height;
    const int bottom = hf_min(top + p->block_height, r->bracket->height);
    if (p->windowed) {
        for (int left = 0; left < r->bracket->width; left += p->block_width)
            render_through_windows(p, worker, left, top, bottom);
    } else {
        for (int y = top; y < bottom; y += 2)
            hf_render_pair(r, worker, 0, r->bracket->width, y);
    }
    for (int y = top; p->visitor && y < bottom; y += HF_CELL)
        p->visitor->visit(p->visitor->context, worker, y, hf_min(y + HF_CELL, bottom));
}

static void plan_blocks(hf_run *run, pass *p) {
    const hf_rendering *r = &p->rendering;
    p->out_window = hf_window_on(run, &r->sink.format, true);
    p->windowed = p->out_window;
    for (int i = 0; i < r->count && hf_is_plain(r->bracket); i++) {
        const hf_source *frame = &r->bracket->frames[r->blend->members.frames[i]];
        p->windows[i] = hf_window_on(run, &frame->format, false);
        p->windowed = p->windowed || p->windows[i];
    }
    p->block_width = p->windowed ? HF_WINDOW_WIDTH : r->bracket->width;
    p->block_height = p->windowed ? HF_WINDOW_HEIGHT : BAND_ROWS;
    if (p->windowed)
        p->sources = hf_scratch_new(run, r->bracket->order.count, sizeof(hf_source));
}

void hf_render(hf_run *run, const hf_bracket *bracket, const hf_blend_maps *blend, hf_grid solution,
               const hdrfuse_settings *settings, const hdrfuse_image *out,
               const hf_band_visitor *visitor) {
    const hf_rendering r = {
        .rows = hf_rows(run->level),
        .kernels = hf_blend(run->level),
        .bracket = bracket,
        .blend = blend,
        .count = blend->members.count,
        .solution = solution,
        .rule = blend->fitted ? HF_BY_EXPOSURE : HF_BY_SATURATION,
        .taste = {(float)settings->brightness, (float)settings->contrast,
                  (float)settings->saturation},
        .channels = out->model == HDRFUSE_MODEL_GREY ? HF_LUMA_ONLY : bracket->channels,
        .halved =
            out->model == HDRFUSE_MODEL_YUV420 && !out->alpha.data && hf_is_whole_420(bracket),
        .sink = hf_sink_of(run, out),
    };
    pass p = {r, visitor};
    plan_blocks(run, &p);
    hf_prepare_rows(run, &p.rendering, p.block_width);
    hf_next_loop_does(run, 1);
    hf_parallel(run, hf_div_up(bracket->height, p.block_height), render_band, &p);
}
