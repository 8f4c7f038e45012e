/* Means over squares of an 8-bit image, whose samples are added up before they are converted. */
#ifndef HF_PIXELS_BYTE_MEANS_H
#define HF_PIXELS_BYTE_MEANS_H

#include "pixels/source.h"

/* Of up to HF_SPAN whole squares, 2, 4 or 8 pixels a side, from pixel (x, y) rightward. An RGB
 * image's are left as R, G and B. They take no account of alpha. Without chroma, `row_step` may be
 * 2 to read every other row. */
void hf_read_byte_means(const hf_source *source, int x, int y, int side, int row_step, int count,
                        hf_channels channels, hf_span *means);

/* Their luminance, in `y`. */
void hf_read_byte_luma(const hf_source *source, int x, int y, int side, int row_step, int count,
                       hf_span *means);

#endif
