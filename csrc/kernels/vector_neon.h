/* The vector layer for NEON, on AArch64 and on 32-bit ARM. */
#include <arm_neon.h>

typedef float32x4_t vf;
enum { LANES = 4, LANE_BITS = 2 };

#ifdef __aarch64__
HF_INLINE uint32x4_t rounded(vf x) { return vcvtnq_u32_f32(x); }
HF_INLINE uint8x16_t shuffled(uint8x16_t bytes, uint8x16_t order) {
    return vqtbl1q_u8(bytes, order);
}
#else
HF_INLINE uint32x4_t rounded(vf x) { return vcvtq_u32_f32(x + 0.5f); }

HF_INLINE uint8x16_t shuffled(uint8x16_t bytes, uint8x16_t order) {
    const uint8x8x2_t table = {{vget_low_u8(bytes), vget_high_u8(bytes)}};
    return vcombine_u8(vtbl2_u8(table, vget_low_u8(order)), vtbl2_u8(table, vget_high_u8(order)));
}
#endif

HF_INLINE vf v_set(float x) { return vdupq_n_f32(x); }
HF_INLINE vf v_min(vf a, vf b) { return vminq_f32(a, b); }
HF_INLINE vf v_max(vf a, vf b) { return vmaxq_f32(a, b); }
HF_INLINE vf v_abs(vf x) { return vabsq_f32(x); }
HF_INLINE vf v_evens(vf a, vf b) { return vuzpq_f32(a, b).val[0]; }
HF_INLINE vf v_odds(vf a, vf b) { return vuzpq_f32(a, b).val[1]; }

HF_INLINE vf v_reverse(vf x) { return vrev64q_f32(vextq_f32(x, x, 2)); }

HF_INLINE vf v_step(vf x, vf edge) {
    return vreinterpretq_f32_u32(vandq_u32(vcgeq_f32(x, edge), vreinterpretq_u32_f32(v_set(1))));
}

HF_INLINE vf v_choose(vf x, vf yes, vf no) { return vbslq_f32(vcgeq_f32(x, v_set(0)), yes, no); }

HF_INLINE vf v_rsqrt(vf x) {
    const vf rough = vrsqrteq_f32(x); /* 8 bits; one Newton step doubles them */
    return rough * vrsqrtsq_f32(x * rough, rough);
}

HF_INLINE vf v_sqrt(vf x) {
#ifdef __aarch64__
    return vsqrtq_f32(x);
#else
    return x * v_rsqrt(x);
#endif
}

HF_INLINE vf v_enlarge(const float *cells, int x) {
    static const float parts[8] = {9 / 16.f, 11 / 16.f, 13 / 16.f, 15 / 16.f,
                                   1 / 16.f, 3 / 16.f,  5 / 16.f,  7 / 16.f};
    const vf part = vld1q_f32(parts + (x & 4));
    const float32x2_t pair = vld1_f32(cells + (unsigned)(x + 4) / 8 - 1);
    return vmulq_lane_f32(1 - part, pair, 0) + vmulq_lane_f32(part, pair, 1);
}

HF_INLINE vf v_load(const void *from) { return vreinterpretq_f32_u8(vld1q_u8(from)); }

HF_INLINE uint8x8_t load_four_bytes(const uint8_t *from) {
    uint32_t word;
    memcpy(&word, from, sizeof word);
    return vreinterpret_u8_u32(vdup_n_u32(word));
}

HF_INLINE vf v_lanes(void) { return (vf){0, 1, 2, 3}; }
HF_INLINE vf v_truncate(vf x) { return vcvtq_f32_s32(vcvtq_s32_f32(x)); }

HF_INLINE vf v_floor(vf x) {
#ifdef __aarch64__
    return vrndmq_f32(x);
#else
    return v_truncate(x) + (v_step(x, v_truncate(x)) - 1);
#endif
}

HF_INLINE vf v_pick(vf table, vf index) {
    const uint32x4_t bytes = vmlaq_n_u32(vdupq_n_u32(0x03020100), vcvtq_u32_f32(index), 0x04040404);
    return vreinterpretq_f32_u8(shuffled(vreinterpretq_u8_f32(table), vreinterpretq_u8_u32(bytes)));
}

HF_INLINE vf v_gather(const float *table, vf index) {
    const int32x4_t at = vcvtq_s32_f32(index);
    return (vf){table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}

HF_INLINE void v_gather_pairs(const float *table, vf index, vf pair[2]) {
    const int32x4_t at = vcvtq_s32_f32(index);
    const vf low = vcombine_f32(vld1_f32(table + at[0]), vld1_f32(table + at[1]));
    const vf high = vcombine_f32(vld1_f32(table + at[2]), vld1_f32(table + at[3]));
    pair[0] = v_evens(low, high);
    pair[1] = v_odds(low, high);
}

HF_INLINE vf v_load_u8(const uint8_t *from) {
    return vcvtq_f32_u32(vmovl_u16(vget_low_u16(vmovl_u8(load_four_bytes(from)))));
}

HF_INLINE vf v_load_even_bytes(const uint8_t *from) {
    return vcvtq_f32_u32(vmovl_u16(vand_u16(vreinterpret_u16_u8(vld1_u8(from)), vdup_n_u16(0xFF))));
}

HF_INLINE vf v_load_u16(const void *from) {
    return vcvtq_f32_u32(vmovl_u16(vreinterpret_u16_u8(vld1_u8(from))));
}

HF_INLINE vf v_load_triples(const uint8_t *from) {
    const uint8x16_t pick = {0, 1, 2, 255, 3, 4, 5, 255, 6, 7, 8, 255, 9, 10, 11, 255};
    const uint8x16_t bytes = vcombine_u8(vld1_u8(from), load_four_bytes(from + 8));
    return vreinterpretq_f32_u8(shuffled(bytes, pick));
}

/* Byte c of each pixel, under three bytes of zero. */
HF_INLINE vf pick_byte(uint8x16_t bytes, int size, int c) {
    const int32x4_t pick = (int32x4_t){0, size, 2 * size, 3 * size} + (c - 256);
    return vcvtq_f32_u32(vreinterpretq_u32_u8(shuffled(bytes, vreinterpretq_u8_s32(pick))));
}

HF_INLINE void v_load_pixels(const uint8_t *from, int size, vf channels[4]) {
    const uint8x16_t bytes =
        size == 4 ? vld1q_u8(from) : vcombine_u8(vld1_u8(from), load_four_bytes(from + 8));
    HF_UNROLL
    for (int c = 0; c < size; c++)
        channels[c] = pick_byte(bytes, size, c);
}

HF_INLINE float v_load_rgb(const uint8_t *from, int size, bool blue_first, int k, vf rgb[3]) {
    const int start = hf_min(size * k, size * HF_WIDEST - 16);
    uint8x16_t bytes = vld1q_u8(from + start);
    if (start < size * k)
        bytes = vextq_u8(bytes, bytes, 4);
    HF_UNROLL
    for (int c = 0; c < 3; c++)
        rgb[c] = pick_byte(bytes, size, hf_byte_of(c, blue_first));
    return 0;
}

HF_INLINE void luma_of_eight(uint8x8_t red, uint8x8_t green, uint8x8_t blue, vf thousandths[2]) {
    const uint16x8_t a = vaddw_u8(vmull_u8(red, vdup_n_u8(13)), green);
    const uint16x8_t b = vmlal_u8(vmull_u8(green, vdup_n_u8(94)), blue, vdup_n_u8(19));
    thousandths[0] =
        vcvtq_f32_u32(vmlal_n_u16(vmull_n_u16(vget_low_u16(a), 23), vget_low_u16(b), 6));
    thousandths[1] =
        vcvtq_f32_u32(vmlal_n_u16(vmull_n_u16(vget_high_u16(a), 23), vget_high_u16(b), 6));
}

HF_INLINE void v_load_luma_group(const uint8_t *from, int size, bool blue_first, vf thousandths[]) {
    HF_UNROLL
    for (ptrdiff_t half = 0; half < 2; half++) {
        const uint8_t *eight = from + 8 * half * size;
        const int red = hf_byte_of(0, blue_first);
        if (size == 3) {
            const uint8x8x3_t planes = vld3_u8(eight);
            luma_of_eight(planes.val[red], planes.val[1], planes.val[2 - red],
                          thousandths + 2 * half);
        } else {
            const uint8x8x4_t planes = vld4_u8(eight);
            luma_of_eight(planes.val[red], planes.val[1], planes.val[2 - red],
                          thousandths + 2 * half);
        }
    }
}

HF_INLINE void v_store(void *to, vf x) { vst1q_u8(to, vreinterpretq_u8_f32(x)); }

HF_INLINE void store_four_bytes(uint8_t *to, uint8x8_t bytes) {
    const uint32_t word = vget_lane_u32(vreinterpret_u32_u8(bytes), 0);
    memcpy(to, &word, sizeof word);
}

HF_INLINE uint8x8_t to_bytes(vf a, vf b) {
    return vqmovn_u16(vcombine_u16(vqmovn_u32(rounded(a)), vqmovn_u32(rounded(b))));
}

HF_INLINE void v_store_u8(uint8_t *to, vf x) { store_four_bytes(to, to_bytes(x, x)); }

HF_INLINE void v_store_u8_group(uint8_t *to, const vf values[]) {
    vst1q_u8(to, vcombine_u8(to_bytes(values[0], values[1]), to_bytes(values[2], values[3])));
}

HF_INLINE void v_store_u16(void *to, vf x) {
    vst1_u8(to, vreinterpret_u8_u16(vqmovn_u32(rounded(x))));
}

HF_INLINE void v_store_i32(void *to, vf x) { vst1q_u8(to, vreinterpretq_u8_s32(vcvtq_s32_f32(x))); }

/* The first twelve bytes that `order` picks. */
HF_INLINE void store_twelve(uint8_t *to, uint8x16_t bytes, uint8x16_t order) {
    const uint8x16_t closed = shuffled(bytes, order);
    const uint32_t last = vgetq_lane_u32(vreinterpretq_u32_u8(closed), 2);
    vst1_u8(to, vget_low_u8(closed));
    memcpy(to + 8, &last, sizeof last);
}

HF_INLINE void v_store_triples(uint8_t *to, vf x) {
    store_twelve(to, vreinterpretq_u8_f32(x), (uint8x16_t){0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14});
}

/* Converting to fixed point saturates, and leaves the level in the top byte. */
HF_INLINE uint32x4_t top_byte(vf x) { return vcvtq_n_u32_f32(x + 0.5f, 24); }

HF_INLINE void v_store_pixels(uint8_t *to, int size, const vf channels[4]) {
    const uint32x4_t first = vsriq_n_u32(top_byte(channels[1]), top_byte(channels[0]), 8);
    const uint32x4_t three = vsriq_n_u32(top_byte(channels[2]), first, 8);
    if (size == 4) {
        vst1q_u8(to, vreinterpretq_u8_u32(vsriq_n_u32(top_byte(channels[3]), three, 8)));
        return;
    }
    store_twelve(to, vreinterpretq_u8_u32(three),
                 (uint8x16_t){1, 2, 3, 5, 6, 7, 9, 10, 11, 13, 14, 15});
}
