#include "align/chain.h"

#include <math.h>

#include "align/link.h"

enum { NEIGHBOURS = 2 }; /* placed frames to try besides the reference */

typedef struct chain {
    hf_run *run;
    const hf_pyramid *pyramids;
    int reference;
    hf_place *places;
} chain;

static int is_exposed(float luma) { return fabsf(luma - 0.5f) < 0.45f; }

/* The pixels of the smallest stored level that are neither crushed nor clipped in both frames. */
static int shared_pixels(const hf_pyramid *a, const hf_pyramid *b) {
    const int level = hf_max(a->top, a->base);
    const hf_grid first = a->levels[level], second = b->levels[level];
    int shared = 0;
    for (int y = 0; y < first.height; y++)
        for (int x = 0; x < first.width; x++)
            shared += is_exposed(hf_row(first, y)[x]) & is_exposed(hf_row(second, y)[x]);
    return shared;
}

/* Lists the frames to match against, best first, and returns their number. Errors add up along a
 * chain, so the reference comes first if it shares nearly as much as the nearest exposure does. */
static int list_anchors(const chain *c, int frame, int anchors[NEIGHBOURS + 1]) {
    const int inward = frame < c->reference ? 1 : -1;
    int count = 0;
    for (int i = frame + inward; i != c->reference && count < NEIGHBOURS; i += inward)
        if (c->places[i].matched)
            anchors[count++] = i;
    anchors[count] = c->reference;

    const hf_pyramid *own = &c->pyramids[frame];
    if (4 * shared_pixels(own, &c->pyramids[c->reference]) >
        3 * shared_pixels(own, &c->pyramids[anchors[0]])) {
        for (int i = count; i > 0; i--)
            anchors[i] = anchors[i - 1];
        anchors[0] = c->reference;
    }
    return count + 1;
}

static hf_place place_frame(const chain *c, int frame) {
    int anchors[NEIGHBOURS + 1];
    const int count = list_anchors(c, frame, anchors);
    for (int i = 0; i < count; i++) {
        hf_motion link;
        if (hf_link_frames(c->run, &c->pyramids[anchors[i]], &c->pyramids[frame], &link))
            return (hf_place){true, hf_compose(&c->places[anchors[i]].motion, &link)};
    }
    return (hf_place){false, hf_no_motion()};
}

bool hf_chain_frames(hf_run *run, const hf_pyramid *pyramids, int count, int reference,
                     hf_place *places) {
    const chain c = {run, pyramids, reference, places};
    places[reference] = (hf_place){true, hf_no_motion()};
    for (int frame = reference - 1; frame >= 0; frame--)
        places[frame] = place_frame(&c, frame);
    for (int frame = reference + 1; frame < count; frame++)
        places[frame] = place_frame(&c, frame);

    int matched = 0;
    for (int frame = 0; frame < count; frame++)
        matched += places[frame].matched;
    return matched > 1;
}
