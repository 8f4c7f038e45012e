/* Makes a hand-held bracket whole: finds how to read each frame so that it shows what the reference
 * does, and how to fill it where it cannot. */
#ifndef HF_REPAIR_REPAIR_H
#define HF_REPAIR_REPAIR_H

#include "bracket/bracket.h"

/* Gives the bracket its exposures and repairs. Without `deghost` it has no flow and drops nothing,
 * and one that has no gaps either is left plain. */
void hf_repair(hf_run *run, hf_bracket *bracket, bool deghost);

#endif
