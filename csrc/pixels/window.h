/* Along a row of a turned or Fortran-ordered image, each pixel is in another cache line, and in a
 * mirrored one they run backward. A pass therefore works on a plain copy of a block at a time. */
#ifndef HF_PIXELS_WINDOW_H
#define HF_PIXELS_WINDOW_H

#include "pixels/format.h"
#include "runtime/run.h"

/* The size of a block, which starts at a multiple of that. */
enum { HF_WINDOW_WIDTH = HF_SPAN, HF_WINDOW_HEIGHT = 128 };

typedef struct hf_window hf_window;

/* With room for a block for each worker. NULL if the image is better read or written as it lies. */
const hf_window *hf_window_on(hf_run *run, const hf_format *format, bool for_writing);

/* The format through which the block at (x, y), and no more, is read or written. It takes the whole
 * image's coordinates. */
hf_format hf_window_format(const hf_window *window, int worker, int x, int y);

/* Copy that block from the image, which also gives that format, and to it. */
hf_format hf_window_load(const hf_window *window, int worker, int x, int y);
void hf_window_save(const hf_window *window, int worker, int x, int y);

/* Starts fetching one of HF_WINDOW_HEIGHT shares of a block. Doing so at each row of the block
 * before lets the memory work while the kernels do. */
void hf_window_prefetch(const hf_window *window, int x, int y, int row);

#endif
