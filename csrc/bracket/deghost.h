/* Finds what moved, so that a subject appears once: where the reference frame has it. */
#ifndef HF_BRACKET_DEGHOST_H
#define HF_BRACKET_DEGHOST_H

#include "bracket/bracket.h"

/* Gives the bracket its keep maps. */
void hf_deghost(hf_run *run, hf_bracket *bracket, hdrfuse_wrap wrap);

#endif
