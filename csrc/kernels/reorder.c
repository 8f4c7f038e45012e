#include "kernels/reorder.h"

#include <stdlib.h>

#include "kernels/vector.h"

HF_INLINE uint8_t *at(hdrfuse_plane plane, ptrdiff_t x, ptrdiff_t y) {
    return (uint8_t *)plane.data + y * plane.row_stride + x * plane.pixel_stride;
}

/* The same copy, seen so that the rows of `from` run forward through memory. */
typedef struct block {
    hdrfuse_plane to, from;
    int width, height;
} block;

static block along_source(block b) {
    if (llabs(b.from.row_stride) < llabs(b.from.pixel_stride))
        b = (block){hf_transposed(b.to), hf_transposed(b.from), b.height, b.width};
    if (b.from.pixel_stride < 0)
        b = (block){hf_mirrored(b.to, b.width), hf_mirrored(b.from, b.width), b.width, b.height};
    return b;
}

HF_INLINE void copy_singly(block b, size_t size) {
    for (int y = 0; y < b.height; y++) {
        HF_UNROLL_FEW
        for (int x = 0; x < b.width; x++)
            memcpy(at(b.to, x, y), at(b.from, x, y), size);
    }
}

/* How many rows ahead a transposition asks for, on each side. */
enum { AHEAD = 2 * HF_WIDEST };

/* The bytes from one pixel to the next, on each side of a copy. */
typedef struct sizes {
    int from, to;
} sizes;

/* Small pixels go through floats, which hold them exactly. */
HF_INLINE vf load(const uint8_t *from, int size) {
    if (size <= 2)
        return size == 1 ? v_load_u8(from) : v_load_u16(from);
    return size == 3 ? v_load_triples(from) : v_load(from);
}

HF_INLINE void store(uint8_t *to, int size, vf x) {
    if (size == 1)
        v_store_u8(to, x);
    else if (size == 2)
        v_store_u16(to, x);
    else if (size == 3)
        v_store_triples(to, x);
    else
        v_store(to, x);
}

HF_INLINE void transpose_square(block b, sizes s, int x, int y) {
    vf square[LANES];
    HF_UNROLL
    for (int i = 0; i < LANES; i++) {
        hf_prefetch(at(b.from, x, y + i + AHEAD));
        square[i] = load(at(b.from, x, y + i), s.from);
    }
    v_transpose(square);
    HF_UNROLL
    for (int i = 0; i < LANES; i++) {
        hf_prefetch(at(b.to, x + i + AHEAD, y + LANES));
        store(at(b.to, x + i, y), s.to, square[i]);
    }
}

/* A last vector overlaps the one before. */
HF_INLINE void transpose(block b, sizes s) {
    for (int y = 0; y < b.height; y += LANES)
        for (int x = 0; x < b.width; x += LANES)
            transpose_square(b, s, hf_min(x, b.width - LANES), hf_min(y, b.height - LANES));
}

HF_INLINE void mirror(block b, sizes s) {
    for (int y = 0; y < b.height; y++) {
        for (int x = 0; x < b.width; x += LANES) {
            const int first = hf_min(x, b.width - LANES);
            store(at(b.to, first + LANES - 1, y), s.to,
                  v_reverse(load(at(b.from, first, y), s.from)));
        }
    }
}

/* False, with nothing done, if the block does not lie so that vectors can do it. */
HF_INLINE bool copy_vectors(block b, sizes s) {
    if (b.from.pixel_stride != s.from || hf_min(b.width, b.height) < LANES || LANES == 1)
        return false;
    if (b.to.row_stride == -s.to)
        b = (block){hf_flipped(b.to, b.height), hf_flipped(b.from, b.height), b.width, b.height};
    if (b.to.row_stride == s.to)
        transpose(b, s);
    else if (b.to.pixel_stride == -s.to)
        mirror(b, s);
    else
        return false;
    return true;
}

static bool copy_quickly(block b, int from_size, int to_size) {
    if (from_size != to_size)
        return from_size == 3 ? copy_vectors(b, (sizes){3, 4}) : copy_vectors(b, (sizes){4, 3});
    if (to_size <= 2)
        return to_size == 1 ? copy_vectors(b, (sizes){1, 1}) : copy_vectors(b, (sizes){2, 2});
    return to_size == 4 && copy_vectors(b, (sizes){4, 4});
}

static void copy(hdrfuse_plane to, int to_size, hdrfuse_plane from, int from_size, int width,
                 int height) {
    const block b = along_source((block){to, from, width, height});
    const int size = hf_min(to_size, from_size);
    if (copy_quickly(b, from_size, to_size))
        return;
    if (size == 1)
        copy_singly(b, 1);
    else if (size == 3)
        copy_singly(b, 3);
    else if (size == 4)
        copy_singly(b, 4);
    else if (size == 6)
        copy_singly(b, 6);
    else if (size == 12)
        copy_singly(b, 12);
    else
        copy_singly(b, size);
}

/* The bits of a vector, as whole numbers. */
typedef uint32_t words __attribute__((vector_size(sizeof(vf))));

/* Each lane carries four bytes through the transposition, which then go to four rows. */
HF_INLINE void weave_squares(block b, const ptrdiff_t planes[3], int x, int y) {
    words squares[3][LANES];
    for (int c = 0; c < 3; c++) {
        vf square[LANES];
        HF_UNROLL
        for (int i = 0; i < LANES; i++) {
            hf_prefetch(at(b.from, x, y + i + AHEAD) + planes[c]);
            square[i] = v_load(at(b.from, x, y + i) + planes[c]);
        }
        v_transpose(square);
        memcpy(squares[c], square, sizeof square);
    }
    for (int i = 0; i < LANES; i++) {
        HF_UNROLL
        for (int k = 0; k < 4; k++) {
            const words red = squares[0][i] >> 8 * k;
            const words green = k ? squares[1][i] >> 8 * (k - 1) : squares[1][i] << 8;
            const words blue = k < 3 ? squares[2][i] << 8 * (2 - k) : squares[2][i] >> 8;
            const words pixels = (red & 0xFF) | (green & 0xFF00) | (blue & 0xFFFF0000);
            memcpy(at(b.to, x + 4 * i + k, y), &pixels, sizeof pixels);
        }
    }
}

static void weave(hdrfuse_plane to, const hdrfuse_plane from[3], int width, int height) {
    const block b = along_source((block){to, from[0], width, height});
    if (b.from.pixel_stride == 1 && b.to.row_stride == 4 && b.width >= 4 * LANES &&
        b.height >= LANES && LANES > 1) {
        const ptrdiff_t planes[] = {0, (intptr_t)from[1].data - (intptr_t)from[0].data,
                                    (intptr_t)from[2].data - (intptr_t)from[0].data};
        for (int y = 0; y < b.height; y += LANES)
            for (int x = 0; x < b.width; x += 4 * LANES)
                weave_squares(b, planes, hf_min(x, b.width - 4 * LANES),
                              hf_min(y, b.height - LANES));
        return;
    }
    for (int c = 0; c < 3; c++, to.data = (uint8_t *)to.data + 1)
        copy(to, 1, from[c], 1, width, height);
}

const hf_reorder_kernels HF_TABLE(reorder) = {copy, weave};
