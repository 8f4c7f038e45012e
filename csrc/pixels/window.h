/* Along a row of a turned or Fortran-ordered image, each pixel is in another cache line, and in a
 * mirrored one they run backward. A pass therefore works on a plain copy of an area at a time. */
#ifndef HF_PIXELS_WINDOW_H
#define HF_PIXELS_WINDOW_H

#include "pixels/format.h"
#include "runtime/run.h"

/* The size of the areas that are best read through windows. */
enum { HF_WINDOW_WIDTH = HF_SPAN, HF_WINDOW_HEIGHT = 128 };

typedef struct hf_window hf_window;

/* With room for an area of that size for each worker. NULL if the image is better read or written
 * as it lies. */
const hf_window *hf_window_on(hf_run *run, const hf_format *format, bool for_writing, int width,
                              int height);

/* The format through which the area, and no more, is read or written. It takes the whole image's
 * coordinates. An area starts at an even row and column. */
hf_format hf_window_format(const hf_window *window, int worker, hf_area area);

/* Copy the area from the image, which also gives that format, and to it. */
hf_format hf_window_load(const hf_window *window, int worker, hf_area area);
void hf_window_save(const hf_window *window, int worker, hf_area area);

#endif
