/* The second streaming pass: it reads the frames again and writes the picture. */
#ifndef HF_PASSES_RENDER_H
#define HF_PASSES_RENDER_H

#include "passes/blend.h"

/* Told when rows top..bottom - 1 are written, while they and the frames' are still in the cache.
 * `top` is a multiple of HF_CELL, as is `bottom` unless it is the height. */
typedef struct hf_band_visitor {
    void (*visit)(const void *context, int worker, int top, int bottom);
    const void *context;
} hf_band_visitor;

/* `visitor` may be NULL. */
void hf_render(hf_run *run, const hf_scene *scene, const hdrfuse_settings *settings,
               const hf_band_visitor *visitor);

#endif
