/* What `balance` and `lam` ask of the fit. */
#ifndef HF_METHODS_DETAIL_LIGHTING_H
#define HF_METHODS_DETAIL_LIGHTING_H

#include "kernels/detail.h"

/* `balance` is in -1..1, and `reach` is lam over the picture's count of pixels. */
hf_lighting hf_lighting_for(float balance, double reach);

#endif
