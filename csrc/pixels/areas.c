#include "pixels/areas.h"

#include "pixels/window.h"

typedef struct area_loop {
    const hf_source *source;
    const hf_window *window;
    int width, height; /* of an area */
    hf_area_task *task;
    const void *context;
} area_loop;

/* Areas go down the picture, which in a turned frame is along its memory. */
static void visit(void *context, int worker, int index) {
    const area_loop *loop = context;
    hf_source source = *loop->source;
    const hdrfuse_image *image = &source.format.image;
    const int count = hf_div_up(image->height, loop->height);
    const int left = index / count * loop->width, top = index % count * loop->height;
    const hf_area area = {left, top, hf_min(left + loop->width, image->width),
                          hf_min(top + loop->height, image->height)};
    if (loop->window)
        source.format = hf_window_load(loop->window, worker, area);
    loop->task(loop->context, &source, area);
}

void hf_each_area(hf_run *run, const hf_source *source, int rows, hf_area_task *task,
                  const void *context) {
    enum { TALL = 2 * HF_WINDOW_HEIGHT };
    const hf_block *mark = hf_mark(run);
    const hdrfuse_image *image = &source->format.image;
    const hf_window *window = hf_window_on(run, &source->format, false, HF_WINDOW_WIDTH, TALL);
    area_loop loop = {source, window, window ? HF_WINDOW_WIDTH : image->width, window ? TALL : rows,
                      task,   context};
    hf_parallel(run, hf_div_up(image->width, loop.width) * hf_div_up(image->height, loop.height),
                visit, &loop);
    hf_release(run, mark);
}
