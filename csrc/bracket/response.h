/* Camera responses: how much light gives each level. */
#ifndef HF_BRACKET_RESPONSE_H
#define HF_BRACKET_RESPONSE_H

#include "pixels/histogram.h"

void hf_srgb_response(hdrfuse_response *response);

#endif
