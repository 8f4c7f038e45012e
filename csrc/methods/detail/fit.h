/* The weights and the range fit on one layer of the pyramid. */
#ifndef HF_METHODS_DETAIL_FIT_H
#define HF_METHODS_DETAIL_FIT_H

#include "grid/grid.h"
#include "kernels/detail.h"

/* A layer over these means, whose margins are filled, with nothing worked out yet. The `finest` one
 * has no `given`. */
hf_layer hf_layer_new(hf_run *run, const hf_grid *means, int count, const float *trust,
                      hf_lighting lighting, hdrfuse_wrap wrap, bool finest);

/* Solves the smallest layer. */
void hf_fit_top(hf_run *run, hf_layer *layer);

/* Carries the solution down from the top, and lights the subjects that were too small for it. */
void hf_fit_subjects(hf_run *run, hf_layer *layer, const hf_layer *top);

/* Carries the solution down to a finer layer, and adds what only that one shows. */
void hf_fit_below(hf_run *run, hf_layer *layer, const hf_layer *above);

#endif
