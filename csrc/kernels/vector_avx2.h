/* The vector layer for AVX2 with FMA. */
#include <immintrin.h>

typedef float vf __attribute__((vector_size(32)));
enum { LANES = 8, LANE_BITS = 3 };

HF_INLINE vf v_set(float x) { return _mm256_set1_ps(x); }
HF_INLINE vf v_min(vf a, vf b) { return _mm256_min_ps(a, b); }
HF_INLINE vf v_max(vf a, vf b) { return _mm256_max_ps(a, b); }
HF_INLINE vf v_abs(vf x) { return _mm256_andnot_ps(v_set(-0.0f), x); }
HF_INLINE vf v_rsqrt(vf x) { return _mm256_rsqrt_ps(x); }

HF_INLINE vf v_step(vf x, vf edge) {
    return _mm256_and_ps(_mm256_cmp_ps(x, edge, _CMP_GE_OQ), v_set(1));
}

HF_INLINE vf v_choose(vf x, vf yes, vf no) {
    return _mm256_blendv_ps(no, yes, _mm256_cmp_ps(x, v_set(0), _CMP_GE_OQ));
}

HF_INLINE vf swap_middle_quarters(vf x) {
    return _mm256_castpd_ps(_mm256_permute4x64_pd(_mm256_castps_pd(x), 0xD8));
}

HF_INLINE vf v_evens(vf a, vf b) { return swap_middle_quarters(_mm256_shuffle_ps(a, b, 0x88)); }
HF_INLINE vf v_odds(vf a, vf b) { return swap_middle_quarters(_mm256_shuffle_ps(a, b, 0xDD)); }

HF_INLINE vf v_reverse(vf x) {
    return _mm256_permutevar8x32_ps(x, _mm256_set_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

HF_INLINE vf v_enlarge(const float *cells, int x) {
    const float *own = cells + (unsigned)x / 8;
    const vf other = _mm256_blend_ps(v_set(own[-1]), v_set(own[1]), 0xF0);
    const vf part = _mm256_setr_ps(7, 5, 3, 1, 1, 3, 5, 7) / 16;
    return v_set(own[0]) * (1 - part) + other * part;
}

HF_INLINE vf v_load(const void *from) { return _mm256_loadu_ps(from); }

HF_INLINE vf v_lanes(void) { return _mm256_setr_ps(0, 1, 2, 3, 4, 5, 6, 7); }
HF_INLINE vf v_truncate(vf x) { return _mm256_cvtepi32_ps(_mm256_cvttps_epi32(x)); }
HF_INLINE vf v_floor(vf x) { return _mm256_floor_ps(x); }

HF_INLINE vf v_pick(vf table, vf index) {
    return _mm256_permutevar8x32_ps(table, _mm256_cvttps_epi32(index));
}

HF_INLINE vf v_gather(const float *table, vf index) {
    return _mm256_i32gather_ps(table, _mm256_cvttps_epi32(index), sizeof *table);
}

HF_INLINE void v_gather_pairs(const float *table, vf index, vf pair[2]) {
    const __m256i at = _mm256_cvttps_epi32(index);
    const void *base = table;
    const vf low = _mm256_castpd_ps(_mm256_i32gather_pd(base, _mm256_castsi256_si128(at), 4));
    const vf high = _mm256_castpd_ps(_mm256_i32gather_pd(base, _mm256_extracti128_si256(at, 1), 4));
    pair[0] = v_evens(low, high);
    pair[1] = v_odds(low, high);
}

HF_INLINE vf v_load_u8(const uint8_t *from) {
    return _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)from)));
}

HF_INLINE vf v_load_even_bytes(const uint8_t *from) {
    const __m128i pairs = _mm_loadu_si128((const void *)from);
    return _mm256_cvtepi32_ps(_mm256_cvtepu16_epi32(_mm_and_si128(pairs, _mm_set1_epi16(0xFF))));
}

HF_INLINE vf v_load_u16(const void *from) {
    return _mm256_cvtepi32_ps(_mm256_cvtepu16_epi32(_mm_loadu_si128(from)));
}

/* For each pixel, the four bytes that `first` picks for the first, `step` being what adds one to
 * each index. The upper half is loaded so as to end with the last pixel. */
HF_INLINE __m256i pick_bytes(const uint8_t *from, int size, int first, int step) {
    const __m256i bytes = size == 4
                              ? _mm256_loadu_si256((const void *)from)
                              : _mm256_loadu2_m128i((const void *)(from + 8), (const void *)from);
    const int fifth = (16 - 4 * size) * step;
    const int next = size * step;
    const __m256i offsets = _mm256_setr_epi32(0, next, 2 * next, 3 * next, fifth, fifth + next,
                                              fifth + 2 * next, fifth + 3 * next);
    return _mm256_shuffle_epi8(bytes, _mm256_add_epi32(offsets, _mm256_set1_epi32(first)));
}

HF_INLINE vf v_load_triples(const uint8_t *from) {
    return _mm256_castsi256_ps(pick_bytes(from, 3, 0x020100 - (1 << 24), 0x010101));
}

HF_INLINE vf v_luma_thousandths(const uint8_t *from, int size, bool blue_first) {
    const __m256i bytes = pick_bytes(from, size, HF_LUMA_BYTES(blue_first), 0x01010101);
    const __m256i pairs = _mm256_maddubs_epi16(bytes, _mm256_set1_epi32(HF_LUMA_BYTE_GAINS));
    return _mm256_cvtepi32_ps(_mm256_madd_epi16(pairs, _mm256_set1_epi32(HF_LUMA_PAIR_GAINS)));
}

HF_INLINE void v_load_pixels(const uint8_t *from, int size, vf channels[4]) {
    HF_UNROLL
    for (int c = 0; c < size; c++) /* byte c, under three bytes of zero */
        channels[c] = _mm256_cvtepi32_ps(pick_bytes(from, size, c - 256, 1));
}

HF_INLINE float v_load_rgb(const uint8_t *from, int size, bool blue_first, int k, vf rgb[3]) {
    HF_UNROLL
    for (int c = 0; c < 3; c++)
        rgb[c] = _mm256_cvtepi32_ps(
            pick_bytes(from + (ptrdiff_t)size * k, size, hf_byte_of(c, blue_first) - 256, 1));
    return 0;
}

HF_INLINE void v_store(void *to, vf x) { _mm256_storeu_ps(to, x); }

HF_INLINE void v_store_u8(uint8_t *to, vf x) {
    const __m256i whole = _mm256_cvtps_epi32(x);
    const __m128i words =
        _mm_packs_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1));
    _mm_storel_epi64((void *)to, _mm_packus_epi16(words, words));
}

HF_INLINE void v_store_u16(void *to, vf x) {
    const __m256i whole = _mm256_cvtps_epi32(x);
    _mm_storeu_si128(
        to, _mm_packus_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1)));
}

HF_INLINE void v_store_i32(void *to, vf x) { _mm256_storeu_si256(to, _mm256_cvtps_epi32(x)); }

/* The first twelve bytes that `order` picks from each half. */
HF_INLINE void store_twelves(uint8_t *to, __m256i bytes, __m128i order) {
    const __m256i picked = _mm256_shuffle_epi8(bytes, _mm256_broadcastsi128_si256(order));
    const __m256i closed =
        _mm256_permutevar8x32_epi32(picked, _mm256_setr_epi32(0, 1, 2, 4, 5, 6, 0, 0));
    _mm_storeu_si128((void *)to, _mm256_castsi256_si128(closed));
    _mm_storel_epi64((void *)(to + 16), _mm256_extracti128_si256(closed, 1));
}

HF_INLINE void v_store_triples(uint8_t *to, vf x) {
    store_twelves(to, _mm256_castps_si256(x),
                  _mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0));
}

HF_INLINE void v_store_pixels(uint8_t *to, int size, const vf channels[4]) {
    const __m256i planar = _mm256_packus_epi16(
        _mm256_packs_epi32(_mm256_cvtps_epi32(channels[0]), _mm256_cvtps_epi32(channels[1])),
        _mm256_packs_epi32(_mm256_cvtps_epi32(channels[2]),
                           _mm256_cvtps_epi32(channels[size - 1])));
    if (size == 4) {
        const __m128i weave = _mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
        _mm256_storeu_si256((void *)to,
                            _mm256_shuffle_epi8(planar, _mm256_broadcastsi128_si256(weave)));
        return;
    }
    store_twelves(to, planar, _mm_setr_epi8(0, 4, 8, 1, 5, 9, 2, 6, 10, 3, 7, 11, 0, 0, 0, 0));
}
