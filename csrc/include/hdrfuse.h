/* hdrfuse: choose the exposures of a bracket, align its frames and fuse them.
 *
 * The library has no global state, and every function may be called from any thread. Pixels belong
 * to the caller, and no pointer to them is kept after a call returns. A function that can fail
 * returns a status and, if `error` is not NULL, writes there a message that names the cause.
 */
#ifndef HDRFUSE_H
#define HDRFUSE_H

#include <stddef.h>

#if defined(_WIN32) && defined(HDRFUSE_BUILDING_SHARED)
#define HDRFUSE_API __declspec(dllexport)
#elif defined(HDRFUSE_BUILDING_SHARED)
#define HDRFUSE_API __attribute__((visibility("default")))
#else
#define HDRFUSE_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define HDRFUSE_VERSION_MAJOR 1
#define HDRFUSE_VERSION_MINOR 1
#define HDRFUSE_VERSION_PATCH 0

#define HDRFUSE_MAX_FRAMES 64
#define HDRFUSE_MAX_SIDE 1048576
#define HDRFUSE_MAX_PIXELS 2000000000
#define HDRFUSE_MAX_RADIUS 4096
#define HDRFUSE_MAX_DOWNSAMPLE 64
#define HDRFUSE_MAX_THREADS 256
#define HDRFUSE_MAX_HEADROOM 16

#define HDRFUSE_GAIN_MAP_SCALE 4

/* Stands for a value that the library works out: lam, or the reference frame. */
#define HDRFUSE_AUTO (-1)

/* ---- Errors ---------------------------------------------------------------------------------- */

typedef enum hdrfuse_status {
    HDRFUSE_OK,
    HDRFUSE_ERROR_ARGUMENT, /* an argument is wrong, or past one of the limits above */
    HDRFUSE_ERROR_MEMORY,
    HDRFUSE_CANCELLED /* by the caller's hdrfuse_progress; the output may be partly written */
} hdrfuse_status;

typedef struct hdrfuse_error {
    char message[256];
} hdrfuse_error;

/* ---- Options --------------------------------------------------------------------------------- */

/* No structure here ever changes its size or layout. A new option is a new key, and functions take
 * a list of options that ends with HDRFUSE_OPTION_END; NULL is the empty list:
 *
 *     const hdrfuse_option options[] = {{HDRFUSE_OPTION_BALANCE, 0.5}, {HDRFUSE_OPTION_END}};
 *
 * A key that the function does not take, or that this version does not know, is refused. */
typedef enum hdrfuse_key {
    HDRFUSE_OPTION_END,
    HDRFUSE_OPTION_PROGRESS, /* pointer: an hdrfuse_progress */
    /* number, -1..1, for the detail method: toward 1 each area is lit as its best frame shows it,
     * and toward -1 more of the scene's own light and shade is kept. The default is 0. */
    HDRFUSE_OPTION_BALANCE,
    /* pointer: a grey hdrfuse_image to write the gain map to, whose sides are the frames' over
       HDRFUSE_GAIN_MAP_SCALE, rounded up. A sample's share g of its full scale means that an HDR
       display should show the fused picture, in linear light, times 2^(g * headroom). */
    HDRFUSE_OPTION_GAIN_MAP,
    HDRFUSE_OPTION_HEADROOM, /* number, up to HDRFUSE_MAX_HEADROOM: stops of gain at most; 3 by
                                default */
    HDRFUSE_OPTION_TIMES, /* pointer: a double for each frame, in seconds; by default found from the
                             pictures */
    HDRFUSE_OPTION_RESPONSE /* pointer: the frames' hdrfuse_response; sRGB by default */
} hdrfuse_key;

typedef struct hdrfuse_option {
    int key; /* an hdrfuse_key, which says whether the value is `number` or `pointer` */
    double number;
    const void *pointer;
} hdrfuse_option;

/* `report` runs on the calling thread, as the work starts and then about every 20 ms, with the
 * share that is done: from 0 to 1, and never falling. Any result but 0 cancels the call. */
typedef struct hdrfuse_progress {
    int (*report)(void *context, double done);
    void *context;
} hdrfuse_progress;

/* ---- Images ---------------------------------------------------------------------------------- */

/* Integer samples span their type. Float samples span 0..1 and are clipped to that. */
typedef enum hdrfuse_sample { HDRFUSE_U8, HDRFUSE_U16, HDRFUSE_F32 } hdrfuse_sample;

/* YUV is BT.601 YCbCr. Halved chroma planes have (size + 1) / 2 samples along the halved axes. */
typedef enum hdrfuse_model {
    HDRFUSE_MODEL_GREY,
    HDRFUSE_MODEL_RGB,
    HDRFUSE_MODEL_YUV444,
    HDRFUSE_MODEL_YUV422,
    HDRFUSE_MODEL_YUV420
} hdrfuse_model;

/* Limited range is for YUV: luma in 16..235 and chroma in 16..240, times 256 at 16 bits. */
typedef enum hdrfuse_range { HDRFUSE_RANGE_FULL, HDRFUSE_RANGE_LIMITED } hdrfuse_range;

/* One channel. Sample (x, y) is at data + y * row_stride + x * pixel_stride, in bytes. Strides may
 * be negative, nothing need be aligned, and nothing before the first or after the last pixel of a
 * row is touched. */
typedef struct hdrfuse_plane {
    void *data;
    ptrdiff_t row_stride;
    ptrdiff_t pixel_stride;
} hdrfuse_plane;

/* A view of the caller's pixels. Interleaved channels are planes that start a sample apart. */
typedef struct hdrfuse_image {
    int width;
    int height;
    hdrfuse_model model;
    hdrfuse_sample sample;
    hdrfuse_range range;
    hdrfuse_plane planes[3]; /* R, G, B; or Y, Cb, Cr; or grey alone */
    hdrfuse_plane alpha;     /* straight (not premultiplied) coverage; data is NULL if opaque */
} hdrfuse_image;

typedef enum hdrfuse_layout {
    HDRFUSE_LAYOUT_GREY,
    HDRFUSE_LAYOUT_GREY_ALPHA,
    HDRFUSE_LAYOUT_RGB,
    HDRFUSE_LAYOUT_RGBA,
    HDRFUSE_LAYOUT_BGR,
    HDRFUSE_LAYOUT_BGRA
} hdrfuse_layout;

/* Describes interleaved pixels. A row_stride of 0 means rows without padding. */
HDRFUSE_API hdrfuse_image hdrfuse_interleaved(void *data, int width, int height,
                                              ptrdiff_t row_stride, hdrfuse_layout layout,
                                              hdrfuse_sample sample);

/* Finds the frame that alignment and deghosting follow by default: the one nearest to mid-grey,
 * leaving out the darkest and the brightest of three or more, and blank frames beyond those. */
HDRFUSE_API hdrfuse_status hdrfuse_reference_frame(const hdrfuse_image *frames, int count,
                                                   int *reference, hdrfuse_error *error);

/* ---- Clusters and exposure selection --------------------------------------------------------- */

typedef enum hdrfuse_label { HDRFUSE_DARK, HDRFUSE_NORMAL, HDRFUSE_BRIGHT } hdrfuse_label;

/* The best split of a 256-level luminance histogram into three; arrays go by hdrfuse_label. */
typedef struct hdrfuse_clusters {
    int normal_from; /* lower levels are dark */
    int bright_from; /* this level and higher ones are bright */
    double mean[3];  /* in levels; 0 for an empty cluster */
    double share[3]; /* of all pixels */
} hdrfuse_clusters;

HDRFUSE_API hdrfuse_status hdrfuse_find_clusters(const hdrfuse_image *image,
                                                 hdrfuse_clusters *clusters, hdrfuse_error *error);

/* Writes each pixel's hdrfuse_label, as one byte, to a plane of the image's size. */
HDRFUSE_API hdrfuse_status hdrfuse_label_pixels(const hdrfuse_image *image,
                                                const hdrfuse_clusters *clusters,
                                                const hdrfuse_plane *labels, hdrfuse_error *error);

/* The inverse camera response: the natural logarithm of the exposure that gives each level, up to
 * a constant. It is finite and never falls. */
typedef struct hdrfuse_response {
    double log_exposure[256];
} hdrfuse_response;

typedef struct hdrfuse_selection {
    double under; /* seconds; under <= normal <= over */
    double normal;
    double over;
    int clamped[3];    /* for under, normal, over: -1 held at shortest, 1 held at longest, else 0 */
    int needs_bracket; /* 0 if the normal exposure alone holds the scene */
    hdrfuse_clusters clusters;
} hdrfuse_selection;

/* Chooses the three times that bring each cluster of a metering frame, taken at exposure_time
 * seconds, to mid-grey. A NULL response means sRGB. `shortest` and `longest` are the camera's
 * limits; 0 and INFINITY mean none. */
HDRFUSE_API hdrfuse_status hdrfuse_select_exposures(
    const hdrfuse_image *image, double exposure_time, const hdrfuse_response *response,
    double shortest, double longest, hdrfuse_selection *selection, hdrfuse_error *error);

/* ---- Alignment ------------------------------------------------------------------------------- */

typedef enum hdrfuse_match {
    HDRFUSE_MATCH_STILL,    /* the reference, or in line with it: not resampled */
    HDRFUSE_MATCH_MOVED,    /* resampled through its transform */
    HDRFUSE_MATCH_UNMATCHED /* blank, ambiguous or another scene: left where it is */
} hdrfuse_match;

/* Arrays go by frame, in the order given. */
typedef struct hdrfuse_alignment {
    int reference;
    /* Row-major 3x3, from the reference's (x, y, 1) to the frame; pixel centres are whole. */
    double transforms[HDRFUSE_MAX_FRAMES][9];
    hdrfuse_match matches[HDRFUSE_MAX_FRAMES];
    int common_area[4]; /* left, top, width and height of a rectangle that every frame covers */
} hdrfuse_alignment;

/* `reference` is a frame's index, or HDRFUSE_AUTO for that of hdrfuse_reference_frame, which gives
 * way to its neighbour in exposure if it matches nothing. `threads` is as in hdrfuse_settings. */
HDRFUSE_API hdrfuse_status hdrfuse_align(const hdrfuse_image *frames, int count, int reference,
                                         int threads, hdrfuse_alignment *alignment,
                                         hdrfuse_error *error);

/* As hdrfuse_align. It takes HDRFUSE_OPTION_PROGRESS. */
HDRFUSE_API hdrfuse_status hdrfuse_align_with(const hdrfuse_image *frames, int count, int reference,
                                              int threads, const hdrfuse_option *options,
                                              hdrfuse_alignment *alignment, hdrfuse_error *error);

/* ---- Fusion ---------------------------------------------------------------------------------- */

typedef enum hdrfuse_method {
    HDRFUSE_METHOD_AUTO, /* paper for three frames, detail otherwise */
    HDRFUSE_METHOD_PAPER,
    HDRFUSE_METHOD_DETAIL
} hdrfuse_method;

/* Which opposite borders are neighbours. */
typedef enum hdrfuse_wrap {
    HDRFUSE_WRAP_NONE,
    HDRFUSE_WRAP_HORIZONTAL,
    HDRFUSE_WRAP_BOTH
} hdrfuse_wrap;

/* Start from hdrfuse_default_settings(). */
typedef struct hdrfuse_settings {
    hdrfuse_method method;
    int exact;      /* solve at full resolution */
    double lam;     /* weight of the gradients against the base, 0..1e9, or HDRFUSE_AUTO */
    int radius;     /* paper: the guided filter's radius, in cells */
    double eps;     /* paper: the guided filter's regulariser */
    int downsample; /* paper: a cell's side in pixels; any but 8 implies `exact` */
    hdrfuse_wrap wrap;
    int deghost;       /* drop what disagrees with the reference frame */
    int reference;     /* a frame's index or HDRFUSE_AUTO; an alignment's own takes precedence */
    double brightness; /* three controls for taste, each -1..1, neutral at 0 */
    double contrast;
    double saturation;
    int threads; /* at most this many; 0 means the CPUs that the caller may run on */
} hdrfuse_settings;

HDRFUSE_API hdrfuse_settings hdrfuse_default_settings(void);

/* Tables and scratch memory for fusing `count` frames of one size. Several threads may fuse with
 * one plan at once, and a plan stays good across fork(). */
typedef struct hdrfuse_plan hdrfuse_plan;

/* NULL settings mean the defaults. On failure *plan is NULL. */
HDRFUSE_API hdrfuse_status hdrfuse_plan_create(hdrfuse_plan **plan, int width, int height,
                                               int count, const hdrfuse_settings *settings,
                                               hdrfuse_error *error);

/* No call may be using the plan. NULL is ignored. */
HDRFUSE_API void hdrfuse_plan_destroy(hdrfuse_plan *plan);

/* The bytes that the plan holds: its tables, and the scratch memory that calls have left in it. */
HDRFUSE_API size_t hdrfuse_plan_size(const hdrfuse_plan *plan);

/* Fuses the plan's count of frames, in any order and any mix of formats, into `out`, which may have
 * another format and must not overlap them. The result does not depend on the number of threads.
 *
 * `labels` (or NULL) holds a byte of hdrfuse_label for each pixel, which the paper method uses in
 * place of its own. `alignment` (or NULL) comes from hdrfuse_align. */
HDRFUSE_API hdrfuse_status hdrfuse_fuse(hdrfuse_plan *plan, const hdrfuse_image *frames,
                                        const hdrfuse_plane *labels,
                                        const hdrfuse_alignment *alignment,
                                        const hdrfuse_image *out, hdrfuse_error *error);

/* As hdrfuse_fuse. It takes every option; the last three are for the gain map, which does not
 * change `out`. A plan stays good after a call that was cancelled. */
HDRFUSE_API hdrfuse_status hdrfuse_fuse_with(hdrfuse_plan *plan, const hdrfuse_image *frames,
                                             const hdrfuse_plane *labels,
                                             const hdrfuse_alignment *alignment,
                                             const hdrfuse_option *options,
                                             const hdrfuse_image *out, hdrfuse_error *error);

/* Merges the frames into linear light: `out` has float samples, grey or RGB, which are not clipped.
 * A radiance of 1 gives mid-grey (level 128) in one second, or without times in the reference
 * frame.
 *
 * Of `settings` (or NULL) it uses deghost, reference, wrap and threads. `alignment` may be NULL. It
 * takes HDRFUSE_OPTION_PROGRESS, _TIMES and _RESPONSE. */
HDRFUSE_API hdrfuse_status hdrfuse_merge_radiance(const hdrfuse_image *frames, int count,
                                                  const hdrfuse_settings *settings,
                                                  const hdrfuse_alignment *alignment,
                                                  const hdrfuse_option *options,
                                                  const hdrfuse_image *out, hdrfuse_error *error);

/* ---- Single stages, on unpadded arrays of width * height floats ------------------------------ */

/* The guided filter of He, Sun and Tang, with a box of side 2 * radius + 1. */
HDRFUSE_API hdrfuse_status hdrfuse_guided_filter(const float *guide, const float *source, int width,
                                                 int height, int radius, double eps,
                                                 hdrfuse_wrap wrap, int threads, float *out,
                                                 hdrfuse_error *error);

/* Minimises |out - base|^2 + lam |grad out - (grad_x, grad_y)|^2 over forward differences. The last
 * column of grad_x and the last row of grad_y count only where that axis wraps. */
HDRFUSE_API hdrfuse_status hdrfuse_solve_luminance(const float *base, const float *grad_x,
                                                   const float *grad_y, int width, int height,
                                                   double lam, hdrfuse_wrap wrap, int threads,
                                                   float *out, hdrfuse_error *error);

/* ---- About this build ------------------------------------------------------------------------ */

/* That of the library which is running, as 10000 * major + 100 * minor + patch. */
HDRFUSE_API int hdrfuse_version(void);

/* The kernels that a call would use now: "portable", "avx2", "avx512" or "neon". It is the best
 * that the CPU has, unless the environment variable HDRFUSE_CPU names a lower level. */
HDRFUSE_API const char *hdrfuse_cpu_level(void);

/* "builtin" or "pocketfft". */
HDRFUSE_API const char *hdrfuse_fft_backend(void);

#ifdef __cplusplus
}
#endif

#endif
