/* The method of Pourreza-Shahri and Kehtarnavaz (2017): dark regions take their gradients from the
 * over-exposed frame, bright ones from the under-exposed frame, and the rest from the normal one.
 */
#ifndef HF_METHODS_PAPER_PAPER_H
#define HF_METHODS_PAPER_PAPER_H

#include "passes/blend.h"

/* `labels` may be NULL. Unless settings->exact, the histogram comes from a sample of rows. */
hf_blend_maps hf_paper_blend(hf_run *run, const hf_bracket *bracket,
                             const hdrfuse_settings *settings, const hdrfuse_plane *labels);

#endif
