#include "align/link.h"

#include <math.h>

#include "align/fit.h"

enum { SEARCH_SITES = 128, LEAST_INLIERS = 3 };

/* In pixels of a level. */
static const double SEARCH_TOLERANCE = 1.5;
static const double TRACK_TOLERANCE = 0.6;
static const double IN_PLACE = 0.15;         /* a patch that moves less has not moved */
static const double TIGHT_SCATTER = 0.12;    /* leaves the patches in reach two levels down */
static const double PARALLAX_SCATTER = 0.35; /* leaves most outside the next level's tolerance */

static const double ENOUGH_PRECISION = 0.03; /* a standard error, in full-size pixels */

/* In a sharp picture the error halves with each level. One that gains less than this share of that
 * has reached the blur or the noise, and a finer one would add nothing. */
static const double BLURRED_GAIN = 0.8;

typedef struct linker {
    hf_run *run;
    const hf_pyramid *anchor;
    hf_pair pair;
    hf_sites corners;
    hf_matches matches; /* of the latest pass */
} linker;

/* A motion, and how the patches of one level bear it out. */
typedef struct estimate {
    hf_fit fit;
    int level;
    int textured;   /* patches that were not blank */
    int inliers;    /* those that agree with the motion */
    double support; /* their precision along edges, since an edge agrees with any motion along it */
    double travel;  /* how far they move on average, in pixels */
} estimate;

typedef struct pass {
    linker *linker;
    const hf_sites *sites;
    int level;
    const hf_motion *guess; /* NULL to search */
} pass;

/* Whether patches on a grid would leave most of the level unseen. The two smallest levels, which
 * are large only for a thin strip, always have a grid. */
static bool is_sparse(const hf_pyramid *pyramid, int level) {
    const int64_t pixels = (int64_t)(pyramid->width >> level) * (pyramid->height >> level);
    return level < pyramid->top - 1 &&
           pixels > (int64_t)HF_MAX_SITES * 3 * HF_TRACK_SIDE * HF_TRACK_SIDE;
}

static void choose_sites(const linker *l, int level, hf_sites *sites) {
    const int short_side = hf_min(l->anchor->width, l->anchor->height) >> level;
    const int spacing = hf_min(short_side / 8, HF_TRACK_SIDE * 3 / 4);
    if (is_sparse(l->anchor, level))
        *sites = l->corners;
    else
        hf_grid_sites(l->anchor, level, spacing, HF_TRACK_SIDE / 2.0 + 2, HF_MAX_SITES, sites);
}

static void match_site(void *context, int worker, int index) {
    const pass *p = context;
    linker *l = p->linker;
    const hf_point site = p->sites->points[index];
    l->matches.patches[index] =
        p->guess
            ? hf_track_patch(&l->pair, p->level, is_sparse(l->anchor, p->level), site, p->guess)
            : hf_search_patch(&l->pair, p->level, site);
}

/* Matches a patch at each site, and puts those that were found first. */
static void match_sites(linker *l, const hf_sites *sites, int level, const hf_motion *guess) {
    hf_parallel(l->run, sites->count, match_site, &(pass){l, sites, level, guess});
    hf_matches *matches = &l->matches;
    matches->found = 0;
    for (int i = 0; i < sites->count; i++) {
        const hf_match match = matches->patches[i];
        if (match.outcome == HF_PATCH_FOUND) {
            matches->patches[i] = matches->patches[matches->found];
            matches->patches[matches->found++] = match;
        }
    }
}

static bool agrees(const hf_match *match, const hf_motion *motion, double tolerance) {
    return match->outcome == HF_PATCH_FOUND && hf_misfit(match, motion) < tolerance;
}

/* Searches the smallest level, and trusts only patches that are found in one place. */
static bool search(linker *l, hf_motion *motion) {
    const int top = l->anchor->top;
    const double tolerance = SEARCH_TOLERANCE * (1 << top);
    const hf_motion none = hf_no_motion();
    hf_sites sites;
    hf_grid_sites(l->anchor, top, HF_SEARCH_SIDE / 3.0, HF_SEARCH_SIDE / 2.0, SEARCH_SITES, &sites);
    match_sites(l, &sites, top, NULL);
    *motion = hf_fit_motion(&l->matches, l->anchor, &none, tolerance).motion;

    int inliers = 0, ambiguous = 0;
    for (int i = 0; i < sites.count; i++) {
        inliers += agrees(&l->matches.patches[i], motion, tolerance);
        ambiguous += l->matches.patches[i].outcome == HF_PATCH_AMBIGUOUS;
    }
    return inliers >= LEAST_INLIERS && 4 * inliers >= l->matches.found && 16 * inliers >= ambiguous;
}

static estimate track(linker *l, int level, hf_motion guess) {
    const double tolerance = TRACK_TOLERANCE * (1 << level);
    hf_sites sites;
    choose_sites(l, level, &sites);
    match_sites(l, &sites, level, &guess);
    estimate e = {hf_fit_motion(&l->matches, l->anchor, &guess, tolerance), level};
    for (int i = 0; i < sites.count; i++) {
        const hf_match *match = &l->matches.patches[i];
        e.textured += match->outcome != HF_PATCH_BLANK;
        if (agrees(match, &e.fit.motion, tolerance)) {
            e.inliers++;
            e.support += match->along;
            e.travel += hf_travel(&e.fit.motion, match->from);
        }
    }
    e.travel /= hf_max(e.inliers, 1);
    return e;
}

/* Tracks the two smallest levels, which is enough to tell a match from chance. A tiny frame has
 * only one level, so more of it must agree. */
static bool confirm(linker *l, hf_motion start, estimate *e) {
    *e = track(l, l->anchor->top, start);
    if (e->inliers < LEAST_INLIERS)
        return false;
    *e = track(l, hf_max(l->anchor->top - 1, 0), e->fit.motion);
    if (l->anchor->top == 0)
        return e->inliers >= 2 * LEAST_INLIERS && 2 * e->inliers >= e->textured;
    return e->inliers >= LEAST_INLIERS && 5 * e->inliers >= e->textured;
}

/* A far match may be a subject or a repeat of a pattern: a near one half as good is likelier. */
static void prefer_near(linker *l, estimate *e) {
    estimate rival;
    if (e->travel > 4 << e->level && confirm(l, hf_no_motion(), &rival) &&
        rival.travel < e->travel / 2 && rival.support > e->support / 2)
        *e = rival;
}

/* Goes down the levels for as long as noise and blur let them add precision. It stops at parallax,
 * where a finer level would fit a few of the patches well and the rest badly. */
static void refine(linker *l, estimate *e) {
    if (is_sparse(l->anchor, 0))
        hf_corner_sites(l->run, &l->pair.anchor, &l->corners);
    while (e->level > 0 && e->fit.error > ENOUGH_PRECISION) {
        const double scatter = e->fit.scatter / (1 << e->level);
        if (scatter > PARALLAX_SCATTER)
            return;
        /* Levels that are not stored cost the most to read. */
        const bool skip = e->level >= 2 && e->level <= l->anchor->base && scatter < TIGHT_SCATTER;
        const estimate finer = track(l, e->level - (skip ? 2 : 1), e->fit.motion);
        if (finer.inliers < LEAST_INLIERS || finer.fit.error > 1.1 * e->fit.error)
            return;
        const double gain = e->fit.error / finer.fit.error / (1 << (e->level - finer.level));
        *e = finer;
        if (e->level < l->anchor->base && gain < BLURRED_GAIN)
            return;
    }
}

/* Whether a sixth of the scene stayed in place, so that the estimate follows clouds or a subject.
 */
static bool camera_was_still(linker *l, const estimate *e) {
    const hf_motion none = hf_no_motion();
    hf_sites sites;
    choose_sites(l, e->level, &sites);
    const int stride = sites.count > HF_MAX_SITES / 2 ? 3 : 1;
    sites.count /= stride;
    for (int i = 0; i < sites.count; i++)
        sites.points[i] = sites.points[(size_t)stride * i];
    match_sites(l, &sites, e->level, &none);

    int still = 0;
    double support = 0;
    for (int i = 0; i < l->matches.found; i++) {
        const hf_match *match = &l->matches.patches[i];
        if (hf_distance(match->from, match->to) < IN_PLACE * (1 << e->level)) {
            still += stride;
            support += stride * match->along;
        }
    }
    return still >= LEAST_INLIERS && 6 * still >= e->textured && 6 * support > e->support;
}

static bool find_motion(linker *l, hf_motion *motion) {
    hf_motion start;
    estimate e;
    hf_match_exposures(&l->pair, hf_no_motion());
    if (!search(l, &start))
        return false;
    hf_match_exposures(&l->pair, start);
    if (!confirm(l, start, &e))
        return false;
    prefer_near(l, &e);
    refine(l, &e);
    if (e.travel >= HF_STILL_TRAVEL && !camera_was_still(l, &e))
        *motion = e.fit.motion;
    return true;
}

/* With no unique match, the only thing left to believe is that nothing moved. */
static bool is_in_line(linker *l) {
    estimate e;
    hf_match_exposures(&l->pair, hf_no_motion());
    if (!confirm(l, hf_no_motion(), &e))
        return false;
    refine(l, &e);
    return e.travel < HF_STILL_TRAVEL;
}

bool hf_link_frames(hf_run *run, const hf_pyramid *anchor, const hf_pyramid *frame,
                    hf_motion *motion) {
    linker l = {run, anchor, {{anchor}, {frame}}};
    *motion = hf_no_motion();
    return find_motion(&l, motion) || is_in_line(&l);
}
