#include "align/align.h"

#include <math.h>
#include <string.h>

#include "align/chain.h"
#include "align/link.h"
#include "bracket/order.h"

typedef struct request {
    const hdrfuse_image *frames;
    int count, reference;
    hdrfuse_alignment *alignment;
} request;

/* The centres of the frame's corner pixels, clockwise from the top left. */
static hf_point corner(const hdrfuse_image *frame, int index) {
    return (hf_point){index == 1 || index == 2 ? frame->width - 1 : 0,
                      index >= 2 ? frame->height - 1 : 0};
}

static hdrfuse_match classify(const hf_place *place, const hdrfuse_image *frame) {
    const double too_far = hypot(frame->width, frame->height) / 2;
    hdrfuse_match match = HDRFUSE_MATCH_STILL;
    for (int i = 0; i < 4; i++) {
        const double travel = hf_travel(&place->motion, corner(frame, i));
        if (!place->matched || !(travel < too_far))
            return HDRFUSE_MATCH_UNMATCHED;
        if (travel >= HF_STILL_TRAVEL)
            match = HDRFUSE_MATCH_MOVED;
    }
    return match;
}

/* Shrinks the rectangle from `low` to `high` to inside the frame's corners, but not to nothing. */
static void keep_covered(const hf_motion *motion, const hdrfuse_image *frame, hf_point *low,
                         hf_point *high) {
    const hf_motion back = hf_invert(motion);
    hf_point p[4];
    for (int i = 0; i < 4; i++)
        p[i] = hf_move(&back, corner(frame, i));
    low->x = fmin(fmax(low->x, ceil(fmax(p[0].x, p[3].x))), high->x);
    low->y = fmin(fmax(low->y, ceil(fmax(p[0].y, p[1].y))), high->y);
    high->x = fmax(fmin(high->x, floor(fmin(p[1].x, p[2].x))), low->x);
    high->y = fmax(fmin(high->y, floor(fmin(p[2].y, p[3].y))), low->y);
}

/* `places` go by frame. */
static void report(const request *r, int reference, const hf_place *places) {
    hdrfuse_alignment *alignment = r->alignment;
    hf_point low = corner(r->frames, 0), high = corner(r->frames, 2);
    *alignment = (hdrfuse_alignment){.reference = reference};
    for (int i = 0; i < r->count; i++) {
        alignment->matches[i] = classify(&places[i], r->frames);
        const hf_motion motion =
            alignment->matches[i] == HDRFUSE_MATCH_MOVED ? places[i].motion : hf_no_motion();
        memcpy(alignment->transforms[i], motion.m, sizeof motion.m);
        keep_covered(&motion, r->frames, &low, &high);
    }
    const int area[] = {(int)low.x, (int)low.y, (int)(high.x - low.x) + 1,
                        (int)(high.y - low.y) + 1};
    memcpy(alignment->common_area, area, sizeof area);
}

static int rank_of(const hf_order *order, int index) {
    for (int rank = 0; rank < order->count; rank++)
        if (order->index[rank] == index)
            return rank;
    return -1;
}

/* Sets the places of the frames in `order`, and returns the reference. An automatic reference that
 * matches nothing is itself blank or foreign if other frames match each other. */
static int place_frames(hf_run *run, const hf_source *sources, const hf_order *order, int reference,
                        bool automatic, hf_place *places) {
    hf_pyramid *pyramids = hf_alloc(run, order->count, sizeof *pyramids);
    hf_place *by_rank = hf_alloc(run, order->count, sizeof *by_rank);
    for (int rank = 0; rank < order->count; rank++) {
        hf_next_loop_does(run, 1.0 / (2 * order->count - rank));
        pyramids[rank] = hf_pyramid_of(run, &sources[order->index[rank]]);
    }

    int rank = rank_of(order, reference);
    if (!hf_chain_frames(run, pyramids, order->count, rank, by_rank)) {
        /* The automatic reference of three or more has a neighbour on each side. */
        rank += 2 * rank < order->count ? 1 : -1;
        if (!automatic || order->count < 3 ||
            !hf_chain_frames(run, pyramids, order->count, rank, by_rank))
            return reference;
    }
    for (int i = 0; i < order->count; i++)
        places[order->index[i]] = by_rank[i];
    return order->index[rank];
}

void hf_align_frames(hf_run *run, const hdrfuse_image *frames, int count, int wanted_reference,
                     hdrfuse_alignment *alignment) {
    const request *r = &(request){frames, count, wanted_reference, alignment};
    const hf_source *sources = hf_sources_of(run, r->frames, r->count);
    const hf_order order = hf_order_frames(run, sources, r->count);
    const bool automatic = r->reference == HDRFUSE_AUTO;
    int reference = automatic ? order.index[order.reference] : r->reference;

    hf_place places[HDRFUSE_MAX_FRAMES];
    for (int i = 0; i < r->count; i++)
        places[i] = (hf_place){i == reference, hf_no_motion()};
    /* A frame that is wholly transparent has no rank. */
    if (order.count > 1 && rank_of(&order, reference) >= 0 &&
        hf_min(r->frames->width, r->frames->height) >= HF_SMALLEST_SIDE)
        reference = place_frames(run, sources, &order, reference, automatic, places);
    report(r, reference, places);
}
