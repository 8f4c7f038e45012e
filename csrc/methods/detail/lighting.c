#include "methods/detail/lighting.h"

#include <math.h>

/* The value at `balance` of what is given for -1, 0 and 1. */
static float between(float balance, float natural, float usual, float even) {
    return usual + fabsf(balance) * ((balance < 0 ? natural : even) - usual);
}

hf_lighting hf_lighting_for(float balance, double reach) {
    return (hf_lighting){
        .from_black = {between(balance, 0.5f, 0.66f, 0.8f), between(balance, 0.1f, 0.235f, 0.33f)},
        .from_white = {0.6f, between(balance, 0.06f, 0.152f, 0.21f)},
        .thin_step = between(balance, 0.02f, 0.02f, 0.05f),
        .equality = between(balance, 1, 0.4f, 1),
        .greying = between(balance, 0, 0, 1),
        .anchor = (float)(exp2f(between(balance, -6, -4.5f, 2.7f)) / (reach + 1e-9)),
        .border_anchor = between(balance, 0, 0, 0.4f) * balance * balance,
    };
}
