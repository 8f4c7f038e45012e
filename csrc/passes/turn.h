/* Frames that are all turned alike are rendered as they lie, so that only the result need be
 * turned. */
#ifndef HF_PASSES_TURN_H
#define HF_PASSES_TURN_H

#include "passes/blend.h"

/* The scene's whole cells, seen so that the frames' rows run forward through memory. NULL if they
 * do already, or if no one view would serve. */
const hf_scene *hf_scene_as_it_lies(hf_run *run, const hf_scene *scene);

#endif
