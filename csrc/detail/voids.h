/* What no frame covers is read as black. Fitted as such, its rim would cast a glow on the picture.
 */
#ifndef HF_DETAIL_VOIDS_H
#define HF_DETAIL_VOIDS_H

#include "bracket.h"

/* The means of hf_scan, with the picture around each void carried smoothly across it. */
hf_grid *hf_scan_over_voids(hf_run *run, const hf_bracket *bracket, const hf_members *members,
                            const hf_cells *cells);

#endif
