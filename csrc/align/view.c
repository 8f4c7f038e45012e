#include "align/view.h"

#include <math.h>

#include "bracket/exposure.h"

enum { SAMPLES = 8192 };

static float base_luma(const hf_pyramid *pyramid, hf_point point) {
    const hf_grid base = pyramid->levels[pyramid->base];
    const hf_point at = hf_to_level(point, pyramid->base);
    if (!(at.x >= 0 && at.y >= 0 && at.x <= base.width - 1 && at.y <= base.height - 1))
        return NAN;
    return hf_row(base, (int)(at.y + 0.5))[(int)(at.x + 0.5)];
}

static void count_shared_values(const hf_pair *pair, const hf_motion *motion,
                                hf_value_counts *counts) {
    const hf_pyramid *anchor = pair->anchor.pyramid;
    const hf_grid base = anchor->levels[anchor->base];
    const int step = (int)sqrt((double)base.width * base.height / SAMPLES) + 1;
    for (int y = 0; y < base.height; y += step)
        for (int x = y / step % step; x < base.width; x += step) {
            const hf_point point = hf_from_level((hf_point){x, y}, anchor->base);
            const float a = hf_row(base, y)[x];
            const float b = base_luma(pair->frame.pyramid, hf_move(motion, point));
            if (isnan(a + b))
                continue;
            counts->anchor[hf_curve_entry(a)]++;
            counts->frame[hf_curve_entry(b)]++;
        }
}

void hf_match_exposures(hf_pair *pair, hf_motion motion) {
    hf_value_counts counts = {{0}, {0}};
    count_shared_values(pair, &motion, &counts);
    const hf_curve srgb = hf_response_curve(NULL);
    hf_exposure anchor = {.white = 1}, frame = {.white = 1};
    hf_follow_response(&anchor, &srgb, 0);
    hf_link_exposure(&frame, &anchor, &counts, &srgb);
    hf_shared_scale scale;
    hf_share_scale(&scale, &anchor, &frame);
    pair->anchor.curve = scale.anchor[0];
    pair->frame.curve = scale.frame[0];
}

void hf_view_window(const hf_view *view, int level, hf_window *window) {
    hf_read_window(view->pyramid, level, window);
    view->pyramid->kernels->follow_curve(window, &view->curve);
}

hf_point hf_view_patch(const hf_view *view, int level, hf_point site, hf_window *patch) {
    const int width = view->pyramid->width >> level, height = view->pyramid->height >> level;
    const hf_point centre = hf_to_level(site, level);
    patch->left = hf_clamp((int)centre.x + 1 - patch->width / 2, 0, width - patch->width);
    patch->top = hf_clamp((int)centre.y + 1 - patch->height / 2, 0, height - patch->height);
    hf_view_window(view, level, patch);
    return (hf_point){patch->left + (patch->width - 1) / 2.0,
                      patch->top + (patch->height - 1) / 2.0};
}
