#include "passes/render.h"

#include <string.h>

#include "bracket/gaps.h"
#include "passes/render_area.h"
#include "passes/turn.h"
#include "pixels/window.h"

enum { BAND_ROWS = 16 };

/* A window that only the result needs is long, so that the frames are still read in streams. */
enum { OUT_WIDTH = 8 * HF_SPAN, OUT_HEIGHT = 64 };

/* How much larger than its block a moved frame's window is. */
enum { WARP_ROOM = 96 };

/* An area goes in blocks: bands of its whole width, unless an image needs a window. */
typedef struct pass {
    hf_rendering rendering;
    hf_area area;
    const hf_band_visitor *visitor;
    const hf_window *windows[HDRFUSE_MAX_FRAMES], *out_window; /* by member; NULL for most */
    bool reads_windows;
    int block_width, block_height;
    hf_scratch sources; /* the frames, and then the members as their windows show them */
} pass;

/* Returns the frames that the block is to be read from. */
static hf_source *load_windows(const pass *p, int worker, hf_area block) {
    const hf_bracket *bracket = p->rendering.bracket;
    hf_source *frames = hf_scratch_of(p->sources, worker), *nearby = frames + bracket->order.count;
    memcpy(frames, bracket->frames, bracket->order.count * sizeof *frames);
    for (int i = 0; i < p->rendering.count; i++) {
        const int index = p->rendering.blend->members.frames[i];
        hf_source *frame = &frames[index];
        if (p->windows[i] && !hf_is_warped(bracket, index)) {
            frame->format = hf_window_load(p->windows[i], worker, block);
        } else if (p->windows[i]) {
            hf_area area = hf_area_read(frame, hf_flow_of(bracket, index), block);
            area.right =
                hf_clamp(area.right, area.left + 1, area.left + p->block_width + WARP_ROOM);
            area.bottom =
                hf_clamp(area.bottom, area.top + 1, area.top + p->block_height + WARP_ROOM);
            nearby[i] = *frame;
            nearby[i].format = hf_window_load(p->windows[i], worker, area);
            frame->nearby = &nearby[i];
            frame->nearby_area = area;
        }
    }
    return frames;
}

static void render_block(const pass *p, int worker, hf_area block) {
    hf_rendering r = p->rendering;
    hf_bracket bracket;
    if (p->reads_windows) {
        bracket = *r.bracket;
        bracket.frames = load_windows(p, worker, block);
        r.bracket = &bracket;
    }
    if (p->out_window)
        r.sink.format = hf_window_format(p->out_window, worker, block);
    hf_render_area(&r, worker, block);
    if (p->out_window)
        hf_window_save(p->out_window, worker, block);
}

static void render_band(void *context, int worker, int band) {
    const pass *p = context;
    const int top = p->area.top + band * p->block_height;
    const int bottom = hf_min(top + p->block_height, p->area.bottom);
    for (int left = p->area.left; left < p->area.right; left += p->block_width)
        render_block(p, worker,
                     (hf_area){left, top, hf_min(left + p->block_width, p->area.right), bottom});
    for (int y = top; p->visitor && y < bottom; y += HF_CELL)
        p->visitor->visit(p->visitor->context, worker, y, hf_min(y + HF_CELL, bottom));
}

static void plan_blocks(hf_run *run, pass *p) {
    const hf_rendering *r = &p->rendering;
    for (int i = 0; i < r->count; i++) {
        const int frame = r->blend->members.frames[i];
        const int room = hf_is_warped(r->bracket, frame) ? WARP_ROOM : 0;
        p->windows[i] = hf_window_on(run, &r->bracket->frames[frame].format, false,
                                     HF_WINDOW_WIDTH + room, HF_WINDOW_HEIGHT + room);
        p->reads_windows = p->reads_windows || p->windows[i];
    }
    p->block_width = p->reads_windows ? HF_WINDOW_WIDTH : hf_min(OUT_WIDTH, r->bracket->width);
    p->block_height = p->reads_windows ? HF_WINDOW_HEIGHT : OUT_HEIGHT;
    p->out_window = hf_window_on(run, &r->sink.format, true, p->block_width, p->block_height);
    if (p->reads_windows) {
        p->sources =
            hf_scratch_new(run, (size_t)r->bracket->order.count + r->count, sizeof(hf_source));
    } else if (!p->out_window) {
        p->block_width = r->bracket->width;
        p->block_height = BAND_ROWS;
    }
}

/* `area` starts at the corner of a cell. */
static void render(hf_run *run, const hf_scene *scene, const hdrfuse_settings *settings,
                   hf_area area, const hf_band_visitor *visitor) {
    if (area.left == area.right || area.top == area.bottom)
        return;
    const hf_block *mark = hf_mark(run);
    const hdrfuse_image *out = scene->out;
    const hf_rendering r = {
        .rows = hf_rows(run->level),
        .kernels = hf_blend(run->level),
        .bracket = scene->bracket,
        .blend = scene->blend,
        .count = scene->blend->members.count,
        .solution = scene->solution,
        .rule = scene->blend->fitted ? HF_BY_EXPOSURE : HF_BY_SATURATION,
        .taste = {(float)settings->brightness, (float)settings->contrast,
                  (float)settings->saturation},
        .channels = out->model == HDRFUSE_MODEL_GREY ? HF_LUMA_ONLY : scene->bracket->channels,
        .halved = out->model == HDRFUSE_MODEL_YUV420 && !out->alpha.data &&
                  hf_is_whole_420(scene->bracket),
        .sink = hf_sink_of(run, out),
    };
    pass p = {r, area, visitor};
    plan_blocks(run, &p);
    hf_prepare_rows(run, &p.rendering, p.block_width);
    hf_parallel(run, hf_div_up(area.bottom - area.top, p.block_height), render_band, &p);
    hf_release(run, mark);
}

void hf_render(hf_run *run, const hf_scene *scene, const hdrfuse_settings *settings,
               const hf_band_visitor *visitor) {
    const int width = scene->bracket->width, height = scene->bracket->height;
    const hf_scene *turned = visitor ? NULL : hf_scene_as_it_lies(run, scene);
    hf_area done = {0};
    if (turned) {
        done = (hf_area){0, 0, width / HF_CELL * HF_CELL, height / HF_CELL * HF_CELL};
        hf_next_loop_does(run, 0.99);
        render(run, turned, settings,
               (hf_area){0, 0, turned->bracket->width, turned->bracket->height}, NULL);
        render(run, scene, settings, (hf_area){done.right, 0, width, done.bottom}, NULL);
    }
    hf_next_loop_does(run, 1);
    render(run, scene, settings, (hf_area){0, done.bottom, width, height}, visitor);
}
