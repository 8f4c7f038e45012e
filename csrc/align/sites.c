#include "align/sites.h"

#include <math.h>

enum { BLOCK = 4 }; /* the side of a candidate, in pixels of the base level */

/* Sites on the border are lost to any motion, so even a thin strip needs some between them. */
enum { FEWEST_ACROSS = 4 };

static int sites_across(int length, double margin, double step, int most) {
    return hf_clamp((int)((length - 1 - 2 * margin) / step + 1.5), FEWEST_ACROSS, most);
}

static double spread(int index, int count, double length, double margin) {
    return margin + (length - 1 - 2 * margin) * index / (count - 1);
}

void hf_grid_sites(const hf_pyramid *pyramid, int level, double spacing, double margin, int most,
                   hf_sites *sites) {
    const int width = pyramid->width >> level, height = pyramid->height >> level;
    const double step = fmax(spacing, sqrt((double)width * height / most));
    const int rows = sites_across(height, margin, step, most / FEWEST_ACROSS);
    const int columns = sites_across(width, margin, step, most / rows);
    sites->count = rows * columns;
    for (int i = 0; i < sites->count; i++) {
        const hf_point point = {spread(i % columns, columns, width, margin),
                                spread(i / columns, rows, height, margin)};
        sites->points[i] = hf_from_level(point, level);
    }
}

/* The structure tensor's smaller eigenvalue, and a little of the larger so that edges count. */
static float corner_strength(const hf_window *window, int left, int top) {
    float xx = 0, xy = 0, yy = 0;
    for (int y = top; y < top + BLOCK; y++)
        for (int x = left; x < left + BLOCK; x++) {
            const float dx = window->rows[y][x + 1] - window->rows[y][x - 1];
            const float dy = window->rows[y + 1][x] - window->rows[y - 1][x];
            xx += dx * dx;
            xy += dx * dy;
            yy += dy * dy;
        }
    return xx + yy - 0.9f * sqrtf((xx - yy) * (xx - yy) + 4 * xy * xy);
}

typedef struct corner_job {
    const hf_view *view;
    hf_sites *sites;
    int blocks; /* along a cell's side */
} corner_job;

static void move_to_corner(void *context, int worker, int index) {
    const corner_job *job = context;
    const int base = job->view->pyramid->base;
    hf_point *site = &job->sites->points[index];
    const hf_point centre = hf_to_level(*site, base);
    hf_window window;
    window.width = window.height = job->blocks * BLOCK + 2;
    window.left = (int)centre.x + 1 - window.width / 2;
    window.top = (int)centre.y + 1 - window.height / 2;
    hf_view_window(job->view, base, &window);

    float best = 0;
    for (int y = 1; y + BLOCK < window.height; y += BLOCK)
        for (int x = 1; x + BLOCK < window.width; x += BLOCK) {
            const float strength = corner_strength(&window, x, y);
            if (strength > best) {
                const double middle = (BLOCK - 1) / 2.0;
                best = strength;
                *site = hf_from_level((hf_point){window.left + x + middle, window.top + y + middle},
                                      base);
            }
        }
}

void hf_corner_sites(hf_run *run, const hf_view *view, hf_sites *sites) {
    const hf_pyramid *pyramid = view->pyramid;
    const double cell =
        sqrt((double)pyramid->width * pyramid->height / HF_MAX_SITES) / (1 << pyramid->base);
    corner_job job = {view, sites, (int)fmin(cell, HF_WINDOW_SIDE - 2) / BLOCK};
    hf_grid_sites(pyramid, pyramid->base, cell, cell / 2, HF_MAX_SITES, sites);
    hf_parallel(run, sites->count, move_to_corner, &job);
}
