/* Validators for the public functions' arguments. */
#ifndef HF_API_VALIDATE_H
#define HF_API_VALIDATE_H

#include "runtime/error.h"

hdrfuse_status hf_check_int(const char *name, int value, int low, int high, hdrfuse_error *error);

/* NaN fails. */
hdrfuse_status hf_check_real(const char *name, double value, double low, double high,
                             hdrfuse_error *error);

hdrfuse_status hf_check_given(const char *name, const void *pointer, hdrfuse_error *error);
hdrfuse_status hf_check_size(int width, int height, hdrfuse_error *error);
hdrfuse_status hf_check_count(int count, hdrfuse_error *error);
hdrfuse_status hf_check_reference(int reference, int count, hdrfuse_error *error);
hdrfuse_status hf_check_threads(int threads, hdrfuse_error *error);
hdrfuse_status hf_check_wrap(hdrfuse_wrap wrap, hdrfuse_error *error);
hdrfuse_status hf_check_filter(int radius, double eps, hdrfuse_error *error);
hdrfuse_status hf_check_plane(const char *name, const hdrfuse_plane *plane, int width, int height,
                              hdrfuse_error *error);

/* An image to be read: float samples must look like 0..1, not 0..255. */
hdrfuse_status hf_check_input(const char *name, const hdrfuse_image *image, hdrfuse_error *error);

/* 1 to HDRFUSE_MAX_FRAMES inputs of one size. */
hdrfuse_status hf_check_frames(const hdrfuse_image *frames, int count, hdrfuse_error *error);

/* An image of the frames' size that shares no bytes with them. */
hdrfuse_status hf_check_output(const hdrfuse_image *out, const hdrfuse_image *frames, int count,
                               hdrfuse_error *error);

hdrfuse_status hf_check_gain_map(const hdrfuse_image *map, const hdrfuse_image *out,
                                 const hdrfuse_image *frames, int count, hdrfuse_error *error);

/* NULL passes. */
hdrfuse_status hf_check_alignment(const hdrfuse_alignment *alignment, int count,
                                  hdrfuse_error *error);

hdrfuse_status hf_check_labels(const hdrfuse_plane *labels, int width, int height,
                               hdrfuse_error *error);

hdrfuse_status hf_check_response(const hdrfuse_response *response, hdrfuse_error *error);

#endif
