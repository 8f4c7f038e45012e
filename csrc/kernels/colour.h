/* Full-range BT.601 (JFIF) YCbCr, the one colour space of the stages. */
#ifndef HF_KERNELS_COLOUR_H
#define HF_KERNELS_COLOUR_H

#define HF_RED_IN_Y 0.299f
#define HF_GREEN_IN_Y 0.587f
#define HF_BLUE_IN_Y 0.114f

/* R, G and B are Y plus these multiples of Cb and Cr. */
#define HF_CR_IN_RED 1.402f
#define HF_CB_IN_BLUE 1.772f
#define HF_CB_IN_GREEN (-HF_BLUE_IN_Y * HF_CB_IN_BLUE / HF_GREEN_IN_Y)
#define HF_CR_IN_GREEN (-HF_RED_IN_Y * HF_CR_IN_RED / HF_GREEN_IN_Y)

/* These take floats or vectors of them. */
#define HF_LUMA(r, g, b) (HF_RED_IN_Y * (r) + HF_GREEN_IN_Y * (g) + HF_BLUE_IN_Y * (b))
#define HF_CB(y, b) (((b) - (y)) * (1 / HF_CB_IN_BLUE))
#define HF_CR(y, r) (((r) - (y)) * (1 / HF_CR_IN_RED))
#define HF_RED(y, cr) ((y) + HF_CR_IN_RED * (cr))
#define HF_GREEN(y, cb, cr) ((y) + HF_CB_IN_GREEN * (cb) + HF_CR_IN_GREEN * (cr))
#define HF_BLUE(y, cb) ((y) + HF_CB_IN_BLUE * (cb))

/* From G and the excess of R and of B over it, which takes fewer steps. */
#define HF_LUMA_OF_EXCESS(red, green, blue) ((green) + HF_RED_IN_Y * (red) + HF_BLUE_IN_Y * (blue))
#define HF_TWICE_CB(red, blue) ((blue)-2 * HF_RED_IN_Y / HF_CB_IN_BLUE * (red))
#define HF_TWICE_CR(red, blue) ((red)-2 * HF_BLUE_IN_Y / HF_CR_IN_RED * (blue))

#endif
