/* Writes spans to an image of any format. */
#ifndef HF_PIXELS_WRITE_H
#define HF_PIXELS_WRITE_H

#include "kernels/rows.h"
#include "pixels/format.h"
#include "runtime/run.h"

typedef struct hf_sink {
    hf_format format;
    const hf_rows_kernels *rows;
    hf_scratch upper_chroma; /* 4:2:0: an even row's Cb and Cr, waiting for the row below */
} hf_sink;

hf_sink hf_sink_of(hf_run *run, const hdrfuse_image *image);

/* Spoils the span. Uncovered pixels are written black. For 4:2:0, x is even, and a worker writes a
 * span of an even row and then the one below it. */
void hf_write(const hf_sink *sink, int worker, int x, int y, int n, hf_span *span);

/* The two halves of that for a YUV image, whatever the cover. Chroma goes as it is stored: x, y and
 * n count its samples. */
void hf_write_luma(const hf_sink *sink, int x, int y, int n, hf_span *span);
void hf_write_chroma(const hf_sink *sink, int x, int y, int n, hf_span *span);

#endif
