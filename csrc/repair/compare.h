/* How a frame differs from its anchor, cell by cell. */
#ifndef HF_REPAIR_COMPARE_H
#define HF_REPAIR_COMPARE_H

#include "kernels/compare.h"
#include "repair/pair.h"

/* Returns HF_STATISTICS new grids of the repairs' cells. */
const hf_grid *hf_compare_neighbours(hf_run *run, const hf_neighbours *pair);

#endif
