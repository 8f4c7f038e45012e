/* The vector layer in plain C, with one lane. No pointer need be aligned. */
#include <math.h>

typedef float vf;
enum { LANES = 1, LANE_BITS = 0 };

HF_INLINE vf v_set(float x) { return x; }
HF_INLINE vf v_min(vf a, vf b) { return a < b ? a : b; }
HF_INLINE vf v_max(vf a, vf b) { return a > b ? a : b; }
HF_INLINE vf v_abs(vf x) { return fabsf(x); }

/* 1 where x >= edge, else 0. */
HF_INLINE vf v_step(vf x, vf edge) { return x >= edge ? 1.0f : 0.0f; }

/* `yes` where x >= 0, else `no`. */
HF_INLINE vf v_choose(vf x, vf yes, vf no) { return x >= 0 ? yes : no; }

/* 1 / sqrt(x) for x > 0, to 11 bits or better. */
HF_INLINE vf v_rsqrt(vf x) { return 1 / sqrtf(x); }

/* The even and the odd lanes of a followed by b. */
HF_INLINE vf v_evens(vf a, vf b) { return (void)b, a; }
HF_INLINE vf v_odds(vf a, vf b) { return (void)a, b; }

HF_INLINE vf v_reverse(vf x) { return x; }

/* Pixels x.. of the bilinear 8x enlargement of cells[-1..]; x is a multiple of LANES. */
HF_INLINE vf v_enlarge(const float *cells, int x) {
    const float *left = cells + (x + 4) / 8 - 1;
    return left[0] + (left[1] - left[0]) * (((float)((x + 4) % 8) + 0.5f) / 8);
}

HF_INLINE vf v_load(const void *from) {
    vf x;
    memcpy(&x, from, sizeof x);
    return x;
}

/* 0, 1, 2, ... */
HF_INLINE vf v_lanes(void) { return 0; }

/* The whole part of x, for x in the range of an int. */
HF_INLINE vf v_truncate(vf x) { return (float)(int)x; }

HF_INLINE vf v_floor(vf x) { return v_truncate(x) - (float)(x < v_truncate(x)); }

/* The lanes of `table` that whole indices name. */
HF_INLINE vf v_pick(vf table, vf index) { return (void)index, table; }

/* table[index] for whole indices. */
HF_INLINE vf v_gather(const float *table, vf index) { return table[(int)index]; }

/* The same, and the entry after it. */
HF_INLINE void v_gather_pairs(const float *table, vf index, vf pair[2]) {
    pair[0] = table[(int)index];
    pair[1] = table[(int)index + 1];
}

HF_INLINE vf v_load_u8(const uint8_t *from) { return *from; }

/* Bytes 0, 2, 4 and so on. It reads the odd ones too. */
HF_INLINE vf v_load_even_bytes(const uint8_t *from) { return *from; }

HF_INLINE vf v_load_u16(const void *from) {
    uint16_t x;
    memcpy(&x, from, sizeof x);
    return x;
}

/* Pixels of three bytes as the bits of the lanes, which are then fit only to be moved about. */
HF_INLINE vf v_load_triples(const uint8_t *from) {
    vf x = 0;
    memcpy(&x, from, 3);
    return x;
}

HF_INLINE void v_store_triples(uint8_t *to, vf x) { memcpy(to, &x, 3); }

/* The channels of LANES pixels of `size` bytes, 3 or 4. */
HF_INLINE void v_load_pixels(const uint8_t *from, int size, vf channels[4]) {
    for (int c = 0; c < size; c++)
        channels[c] = from[c];
}

/* Their luminance in thousandths of a level, exactly. */
HF_INLINE vf v_luma_thousandths(const uint8_t *from, int size, bool blue_first) {
    return (float)(299 * from[hf_byte_of(0, blue_first)] + 587 * from[1] +
                   114 * from[hf_byte_of(2, blue_first)]);
}

/* R, G and B of pixels k.. of HF_WIDEST such pixels, all of which it may read. Each is too large by
 * the constant that it returns. `blue_first` need not be a constant. */
HF_INLINE float v_load_rgb(const uint8_t *from, int size, bool blue_first, int k, vf rgb[3]) {
    for (int c = 0; c < 3; c++)
        rgb[c] = from[size * k + hf_byte_of(c, blue_first)];
    return 0;
}

HF_INLINE void v_store(void *to, vf x) { memcpy(to, &x, sizeof x); }

/* Integer stores round and saturate. */
HF_INLINE void v_store_u8(uint8_t *to, vf x) { *to = (uint8_t)hf_clampf(x + 0.5f, 0, 255); }

HF_INLINE void v_store_u16(void *to, vf x) {
    const uint16_t rounded = (uint16_t)hf_clampf(x + 0.5f, 0, 65535);
    memcpy(to, &rounded, sizeof rounded);
}

/* For whole x in the range of an int. */
HF_INLINE void v_store_i32(void *to, vf x) { memcpy(to, &(int32_t){(int32_t)x}, sizeof(int32_t)); }

HF_INLINE void v_store_pixels(uint8_t *to, int size, const vf channels[4]) {
    for (int c = 0; c < size; c++)
        v_store_u8(to + c, channels[c]);
}
