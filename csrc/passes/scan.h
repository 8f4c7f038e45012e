/* The first streaming pass: it reads the frames for statistics of each cell. */
#ifndef HF_PASSES_SCAN_H
#define HF_PASSES_SCAN_H

#include "bracket/bracket.h"

/* Asks for the share of each cell in which one member's luminance reaches each of two edges. */
typedef struct hf_shares {
    int member;
    float edges[2];
    hf_grid reached[2];
} hf_shares;

/* Returns each member's mean luminance by cell. `shares` may be NULL. A sample that is not finite
 * fails the run. */
hf_grid *hf_scan(hf_run *run, const hf_bracket *bracket, const hf_members *members,
                 const hf_cells *cells, const hf_shares *shares);

#endif
