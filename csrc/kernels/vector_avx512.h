/* The vector layer for AVX-512 (F, BW, DQ and VL). */
#include <immintrin.h>

typedef float vf __attribute__((vector_size(64)));
enum { LANES = 16, LANE_BITS = 4 };

HF_INLINE vf v_set(float x) { return _mm512_set1_ps(x); }
HF_INLINE vf v_min(vf a, vf b) { return _mm512_min_ps(a, b); }
HF_INLINE vf v_max(vf a, vf b) { return _mm512_max_ps(a, b); }
HF_INLINE vf v_abs(vf x) { return _mm512_abs_ps(x); }
HF_INLINE vf v_rsqrt(vf x) { return _mm512_rsqrt14_ps(x); }

HF_INLINE vf v_step(vf x, vf edge) {
    return _mm512_maskz_mov_ps(_mm512_cmp_ps_mask(x, edge, _CMP_GE_OQ), v_set(1));
}

HF_INLINE vf v_choose(vf x, vf yes, vf no) {
    return _mm512_mask_mov_ps(no, _mm512_cmp_ps_mask(x, v_set(0), _CMP_GE_OQ), yes);
}

HF_INLINE vf v_evens(vf a, vf b) {
    return _mm512_permutex2var_ps(
        a, _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30), b);
}

HF_INLINE vf v_odds(vf a, vf b) {
    return _mm512_permutex2var_ps(
        a, _mm512_setr_epi32(1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31), b);
}

HF_INLINE vf v_reverse(vf x) {
    return _mm512_permutexvar_ps(
        _mm512_set_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), x);
}

HF_INLINE vf v_enlarge(const float *cells, int x) {
    const vf four = _mm512_castps128_ps512(_mm_loadu_ps(cells + (unsigned)x / 8 - 1));
    const vf left = _mm512_permutexvar_ps(
        _mm512_setr_epi32(0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2), four);
    const vf right = _mm512_permutexvar_ps(
        _mm512_setr_epi32(1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3), four);
    const vf part = _mm512_setr_ps(9, 11, 13, 15, 1, 3, 5, 7, 9, 11, 13, 15, 1, 3, 5, 7) / 16;
    return left + (right - left) * part;
}

HF_INLINE vf v_load(const void *from) { return _mm512_loadu_ps(from); }

HF_INLINE vf v_lanes(void) {
    return _mm512_setr_ps(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}
HF_INLINE vf v_truncate(vf x) { return _mm512_cvtepi32_ps(_mm512_cvttps_epi32(x)); }
HF_INLINE vf v_floor(vf x) { return _mm512_floor_ps(x); }

HF_INLINE vf v_pick(vf table, vf index) {
    return _mm512_permutexvar_ps(_mm512_cvttps_epi32(index), table);
}

HF_INLINE vf v_gather(const float *table, vf index) {
    return _mm512_i32gather_ps(_mm512_cvttps_epi32(index), table, sizeof *table);
}

HF_INLINE void v_gather_pairs(const float *table, vf index, vf pair[2]) {
    const __m512i at = _mm512_cvttps_epi32(index);
    const vf low = _mm512_castpd_ps(_mm512_i32gather_pd(_mm512_castsi512_si256(at), table, 4));
    const vf high =
        _mm512_castpd_ps(_mm512_i32gather_pd(_mm512_extracti64x4_epi64(at, 1), table, 4));
    pair[0] = v_evens(low, high);
    pair[1] = v_odds(low, high);
}

HF_INLINE vf v_load_u8(const uint8_t *from) {
    return _mm512_cvtepi32_ps(_mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)from)));
}

HF_INLINE vf v_load_even_bytes(const uint8_t *from) {
    const __m256i pairs = _mm256_loadu_si256((const void *)from);
    return _mm512_cvtepi32_ps(
        _mm512_cvtepu16_epi32(_mm256_and_si256(pairs, _mm256_set1_epi16(0xFF))));
}

HF_INLINE vf v_load_u16(const void *from) {
    return _mm512_cvtepi32_ps(_mm512_cvtepu16_epi32(_mm256_loadu_si256(from)));
}

/* Four pixels go to each 128-bit quarter, within which bytes can be shuffled. */
HF_INLINE __m512i pixel_bytes(const uint8_t *from, int size) {
    if (size == 4)
        return _mm512_loadu_si512(from);
    const int spare = 0x47000000; /* the float 2^15, which the mask lets through */
    const __m512i spread =
        _mm512_setr_epi32(0, 1, 2, spare, 3, 4, 5, spare, 6, 7, 16, spare, 17, 18, 19, spare);
    return _mm512_mask2_permutex2var_epi32(
        _mm512_castsi256_si512(_mm256_loadu_si256((const void *)from)), spread, 0x7777,
        _mm512_castsi128_si512(_mm_loadu_si128((const void *)(from + 32))));
}

HF_INLINE vf v_load_triples(const uint8_t *from) {
    const __m128i pick = _mm_setr_epi8(0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1);
    return _mm512_castsi512_ps(
        _mm512_shuffle_epi8(pixel_bytes(from, 3), _mm512_broadcast_i32x4(pick)));
}

HF_INLINE vf v_luma_thousandths(const uint8_t *from, int size, bool blue_first) {
    const int first = HF_LUMA_BYTES(blue_first);
    const int step = size * 0x01010101;
    const __m512i pick = _mm512_set4_epi32(first + 3 * step, first + 2 * step, first + step, first);
    const __m512i bytes = _mm512_shuffle_epi8(pixel_bytes(from, size), pick);
    const __m512i pairs = _mm512_maddubs_epi16(bytes, _mm512_set1_epi32(HF_LUMA_BYTE_GAINS));
    return _mm512_cvtepi32_ps(_mm512_madd_epi16(pairs, _mm512_set1_epi32(HF_LUMA_PAIR_GAINS)));
}

/* The four bytes that `first` picks for each quarter's first pixel, with `step` added for each
 * next one. */
HF_INLINE __m512i pick_byte(__m512i bytes, int step, int first) {
    const __m512i offsets = _mm512_set4_epi32(3 * step, 2 * step, step, 0);
    return _mm512_shuffle_epi8(bytes, _mm512_add_epi32(offsets, _mm512_set1_epi32(first)));
}

HF_INLINE void v_load_pixels(const uint8_t *from, int size, vf channels[4]) {
    const __m512i bytes = pixel_bytes(from, size);
    HF_UNROLL
    for (int c = 0; c < size; c++) /* byte c, under three bytes of zero */
        channels[c] = _mm512_cvtepi32_ps(pick_byte(bytes, size, c - 256));
}

/* As the second byte of the float 2^15, a sample needs no converting. */
HF_INLINE float v_load_rgb(const uint8_t *from, int size, bool blue_first, int k, vf rgb[3]) {
    const __m512i bytes = pixel_bytes(from, size);
    HF_UNROLL
    for (int c = 0; c < 3; c++) {
        const int byte = hf_byte_of(c, blue_first);
        rgb[c] = size == 3
                     ? _mm512_castsi512_ps(pick_byte(bytes, size << 8, 0x0F0E000C + (byte << 8)))
                     : _mm512_cvtepi32_ps(pick_byte(bytes, size, byte - 256));
    }
    return size == 3 ? 0x1p15f : 0;
}

HF_INLINE void v_store(void *to, vf x) { _mm512_storeu_ps(to, x); }

HF_INLINE void v_store_u8(uint8_t *to, vf x) {
    _mm_storeu_si128((void *)to, _mm512_cvtusepi32_epi8(_mm512_cvtps_epi32(v_max(x, v_set(0)))));
}

HF_INLINE void v_store_u16(void *to, vf x) {
    _mm256_storeu_si256(to, _mm512_cvtusepi32_epi16(_mm512_cvtps_epi32(v_max(x, v_set(0)))));
}

HF_INLINE void v_store_i32(void *to, vf x) { _mm512_storeu_si512(to, _mm512_cvtps_epi32(x)); }

/* The first twelve bytes that `order` picks from each quarter. */
HF_INLINE void store_twelves(uint8_t *to, __m512i bytes, __m128i order) {
    const __m512i close = _mm512_setr_epi32(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0);
    const __m512i picked = _mm512_shuffle_epi8(bytes, _mm512_broadcast_i32x4(order));
    _mm512_mask_storeu_epi32(to, 0xFFF, _mm512_permutexvar_epi32(close, picked));
}

HF_INLINE void v_store_triples(uint8_t *to, vf x) {
    store_twelves(to, _mm512_castps_si512(x),
                  _mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0));
}

HF_INLINE void v_store_pixels(uint8_t *to, int size, const vf channels[4]) {
    const __m512i planar = _mm512_packus_epi16(
        _mm512_packs_epi32(_mm512_cvtps_epi32(channels[0]), _mm512_cvtps_epi32(channels[1])),
        _mm512_packs_epi32(_mm512_cvtps_epi32(channels[2]),
                           _mm512_cvtps_epi32(channels[size - 1])));
    if (size == 4) {
        const __m128i weave = _mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
        _mm512_storeu_si512(to, _mm512_shuffle_epi8(planar, _mm512_broadcast_i32x4(weave)));
        return;
    }
    store_twelves(to, planar, _mm_setr_epi8(0, 4, 8, 1, 5, 9, 2, 6, 10, 3, 7, 11, 0, 0, 0, 0));
}
