#include "passes/turn.h"

#include "kernels/reorder.h"

typedef struct turned_scene {
    hf_scene scene;
    hf_bracket bracket;
    hf_blend_maps blend;
    hdrfuse_image out;
} turned_scene;

typedef struct turning {
    hf_level level;
    hf_turn turn;
    int columns, rows; /* of whole cells, before the turn */
    hf_grid from[2 * HDRFUSE_MAX_FRAMES + 1], *to;
} turning;

/* With its margin. */
static void turn_grid(void *context, int worker, int index) {
    const turning *t = context;
    const hf_grid from = t->from[index], to = t->to[index];
    const hdrfuse_image cells = {
        t->columns + 2, t->rows + 2,
        .planes = {{hf_row(from, -1) - 1, from.stride * (ptrdiff_t)sizeof(float), sizeof(float)}}};
    const hdrfuse_plane plane = {hf_row(to, -1) - 1, to.stride * (ptrdiff_t)sizeof(float),
                                 sizeof(float)};
    hf_reorder(t->level)->copy(plane, sizeof(float), hf_as_it_lies(cells, t->turn).planes[0],
                               sizeof(float), to.width + 2, to.height + 2);
}

static void turn_maps(hf_run *run, const hf_scene *scene, hf_turn turn, turned_scene *turned) {
    const int count = scene->blend->members.count, last = 2 * count;
    turning t = {run->level, turn, scene->bracket->width / HF_CELL,
                 scene->bracket->height / HF_CELL};
    for (int i = 0; i < count; i++) {
        t.from[i] = scene->blend->means[i];
        t.from[count + i] = scene->blend->weights[i];
    }
    t.from[last] = scene->solution;
    turned->blend.cells =
        hf_cells_of(turned->out.width, turned->out.height, HF_CELL, HDRFUSE_WRAP_NONE);
    t.to = hf_cell_grids(run, &turned->blend.cells, last + 1);
    hf_parallel(run, last + 1, turn_grid, &t);
    turned->blend.means = t.to;
    turned->blend.weights = t.to + count;
    turned->scene.solution = t.to[last];
}

static bool can_turn(const hdrfuse_image *image, hf_turn turn) {
    return !turn.transposed || image->model != HDRFUSE_MODEL_YUV422;
}

const hf_scene *hf_scene_as_it_lies(hf_run *run, const hf_scene *scene) {
    const hf_bracket *bracket = scene->bracket;
    if (!hf_is_plain(bracket) || scene->blend->exact ||
        hf_min(bracket->width, bracket->height) < HF_CELL)
        return NULL;
    const hdrfuse_image first = hf_whole_cells(bracket->frames->format.image, HF_CELL);
    const hf_turn turn = hf_turn_of(&first);
    if (!(turn.transposed || turn.mirrored) || !can_turn(scene->out, turn))
        return NULL;
    hdrfuse_image *frames = hf_alloc(run, bracket->order.count, sizeof *frames);
    for (int i = 0; i < bracket->order.count; i++) {
        const hdrfuse_image whole = hf_whole_cells(bracket->frames[i].format.image, HF_CELL);
        const hf_turn own = hf_turn_of(&whole);
        if (own.transposed != turn.transposed || own.mirrored != turn.mirrored)
            return NULL;
        frames[i] = hf_as_it_lies(whole, turn);
    }
    turned_scene *t = hf_alloc(run, 1, sizeof *t);
    *t = (turned_scene){{&t->bracket, &t->blend, .out = &t->out},
                        *bracket,
                        *scene->blend,
                        hf_as_it_lies(hf_whole_cells(*scene->out, HF_CELL), turn)};
    t->bracket.width = t->out.width;
    t->bracket.height = t->out.height;
    t->bracket.frames = hf_sources_of(run, frames, bracket->order.count);
    turn_maps(run, scene, turn, t);
    return &t->scene;
}
