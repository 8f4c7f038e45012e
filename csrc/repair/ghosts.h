/* Finds what moved, so that a subject appears once: where the reference frame has it. */
#ifndef HF_REPAIR_GHOSTS_H
#define HF_REPAIR_GHOSTS_H

#include "repair/compare.h"

/* Fills the frame's `keep`, and its `keep_if_blind` unless that is NULL; see hf_repairs. False if
 * it is all kept. Unless a subject moved in it, a steady frame is dropped only for a clear
 * difference: on a tripod, a faint one is ripples or clouds and blends well. */
bool hf_find_ghosts(hf_run *run, const hf_neighbours *pair, const hf_grid *statistics, bool steady,
                    const hf_grid *keep, const hf_grid *keep_if_blind);

#endif
