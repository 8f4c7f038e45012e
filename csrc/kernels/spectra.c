#include "kernels/spectra.h"

#include "kernels/vector.h"

typedef struct vc {
    vf re, im;
} vc;

HF_INLINE vc get(const float *strip, ptrdiff_t k) {
    return (vc){v_load(strip + 2 * k * LANES), v_load(strip + (2 * k + 1) * LANES)};
}

HF_INLINE void put(float *strip, ptrdiff_t k, vc z) {
    v_store(strip + 2 * k * LANES, z.re);
    v_store(strip + (2 * k + 1) * LANES, z.im);
}

HF_INLINE vc add(vc a, vc b) { return (vc){a.re + b.re, a.im + b.im}; }
HF_INLINE vc subtract(vc a, vc b) { return (vc){a.re - b.re, a.im - b.im}; }
HF_INLINE vc times_i(vc z) { return (vc){-z.im, z.re}; }
HF_INLINE vc scaled(vc z, float k) { return (vc){z.re * k, z.im * k}; }
HF_INLINE vc times(vc z, hf_complex w) {
    return (vc){z.re * w.re - z.im * w.im, z.re * w.im + z.im * w.re};
}

HF_INLINE ptrdiff_t place(const int *order, int x) {
    return (ptrdiff_t)(order ? order[x] : x) * 2 * LANES;
}

static void gather(float *strip, const float *rows, ptrdiff_t stride, int height, const int *order,
                   int n) {
    for (int top = 0; top < 2 * LANES; top += LANES)
        for (int x = 0; x < n; x += LANES) {
            vf block[LANES];
            HF_UNROLL
            for (int i = 0; i < LANES; i++)
                block[i] = top + i < height ? v_load(rows + (top + i) * stride + x) : v_set(0);
            v_transpose(block);
            HF_UNROLL
            for (int i = 0; i < LANES; i++)
                if (x + i < n)
                    v_store(strip + place(order, x + i) + top, block[i]);
        }
}

static void scatter(float *rows, ptrdiff_t stride, int height, const float *strip, const int *order,
                    int n) {
    for (int top = 0; top < height; top += LANES)
        for (int x = 0; x < n; x += LANES) {
            vf block[LANES];
            HF_UNROLL
            for (int i = 0; i < LANES; i++)
                block[i] = x + i < n ? v_load(strip + place(order, x + i) + top) : v_set(0);
            v_transpose(block);
            HF_UNROLL
            for (int i = 0; i < LANES; i++)
                if (top + i < height)
                    v_store(rows + (top + i) * stride + x, block[i]);
        }
}

/* Where one butterfly reads and writes, in elements, and how far apart its twiddles are in `roots`.
 */
typedef struct wiring {
    ptrdiff_t in, in_step, out, out_step, twiddle;
} wiring;

HF_INLINE void emit(float *to, const hf_complex *roots, wiring w, int r, vc z) {
    put(to, w.out + r * w.out_step, r ? times(z, roots[r * w.twiddle]) : z);
}

HF_INLINE void butterfly2(float *to, const float *from, const hf_complex *roots, wiring w) {
    const vc a = get(from, w.in);
    const vc b = get(from, w.in + w.in_step);
    emit(to, roots, w, 0, add(a, b));
    emit(to, roots, w, 1, subtract(a, b));
}

HF_INLINE void butterfly4(float *to, const float *from, const hf_complex *roots, wiring w) {
    const vc a = get(from, w.in);
    const vc b = get(from, w.in + w.in_step);
    const vc c = get(from, w.in + 2 * w.in_step);
    const vc d = get(from, w.in + 3 * w.in_step);
    const vc turned = times_i(subtract(b, d));
    emit(to, roots, w, 0, add(add(a, c), add(b, d)));
    emit(to, roots, w, 1, subtract(subtract(a, c), turned));
    emit(to, roots, w, 2, subtract(add(a, c), add(b, d)));
    emit(to, roots, w, 3, add(subtract(a, c), turned));
}

/* Inputs j and radix - j share a cosine and negate a sine, and so do the outputs. */
HF_INLINE void butterfly_odd(float *to, const float *from, const hf_complex *roots, wiring w,
                             int radix) {
    vc sums[HF_LARGEST_RADIX / 2 + 1];
    vc differences[HF_LARGEST_RADIX / 2 + 1];
    const vc first = get(from, w.in);
    vc total = first;
    for (int j = 1; j <= radix / 2; j++) {
        const vc a = get(from, w.in + j * w.in_step);
        const vc b = get(from, w.in + (radix - j) * w.in_step);
        sums[j] = add(a, b);
        differences[j] = subtract(a, b);
        total = add(total, sums[j]);
    }
    emit(to, roots, w, 0, total);
    for (int r = 1; r <= radix / 2; r++) {
        vc even = first;
        vc odd = {v_set(0), v_set(0)};
        for (int j = 1, angle = r; j <= radix / 2;
             j++, angle += angle + r < radix ? r : r - radix) {
            const hf_complex root = roots[angle * w.in_step];
            even = add(even, scaled(sums[j], root.re));
            odd = add(odd, scaled(differences[j], root.im));
        }
        emit(to, roots, w, r, add(even, times_i(odd)));
        emit(to, roots, w, radix - r, subtract(even, times_i(odd)));
    }
}

HF_INLINE void pass_of(float *restrict to, const float *restrict from,
                       const hf_complex *restrict roots, int radix, int done, int n) {
    const ptrdiff_t step = n / radix;
    for (ptrdiff_t group = 0; group < step; group += done)
        for (int q = 0; q < done; q++) {
            const wiring w = {group + q, step, group * radix + q, done, group};
            if (radix == 2)
                butterfly2(to, from, roots, w);
            else if (radix == 4)
                butterfly4(to, from, roots, w);
            else
                butterfly_odd(to, from, roots, w, radix);
        }
}

static void pass(float *to, const float *from, const hf_complex *roots, int radix, int done,
                 int n) {
    if (radix == 2)
        pass_of(to, from, roots, 2, done, n);
    else if (radix == 3)
        pass_of(to, from, roots, 3, done, n);
    else if (radix == 4)
        pass_of(to, from, roots, 4, done, n);
    else if (radix == 5)
        pass_of(to, from, roots, 5, done, n);
    else
        pass_of(to, from, roots, radix, done, n);
}

static void modulate(float *strip, const hf_complex *factors, bool conjugate, int n) {
    const float sign = conjugate ? -1.0f : 1.0f;
    for (int k = 0; k < n; k++) {
        const vc z = get(strip, k);
        put(strip, k, times((vc){z.re, z.im * sign}, factors[k]));
    }
}

static void split(float *to, const float *from, const hf_complex *basis, int n) {
    for (int k = 0; k < n; k++) {
        const vc z = get(from, k);
        const vc mirror = get(from, k ? n - k : 0);
        const vc real_parts = add(z, mirror);
        const vc imaginary_parts = times_i(subtract(mirror, z));
        put(to, k, add(scaled(real_parts, basis[k].re), scaled(imaginary_parts, basis[k].im)));
    }
}

static void join(float *to, const float *from, const hf_complex *basis, int n) {
    for (int k = 0; k < n; k++) {
        const int m = k ? n - k : 0;
        const vc z = get(from, k);
        const vc mirror = get(from, m);
        const vc real_parts = add(scaled(z, basis[k].re), scaled(mirror, basis[m].re));
        const vc imaginary_parts = subtract(scaled(mirror, basis[m].im), scaled(z, basis[k].im));
        put(to, k, add(real_parts, times_i(imaginary_parts)));
    }
}

/* Each step waits for the last, so several vectors of columns go side by side. */
enum { SIDE_BY_SIDE = 4 * GROUP };

HF_INLINE void recurse_on(float *state, hf_sweep s, ptrdiff_t x, int vectors, bool in_place) {
    vf states[SIDE_BY_SIDE];
    HF_UNROLL
    for (ptrdiff_t k = 0; k < vectors; k++)
        states[k] = v_load(state + x + k * LANES);
    for (int y = 0; y < s.height; y++) {
        float *row = s.first + y * s.step + x;
        HF_UNROLL
        for (ptrdiff_t k = 0; k < vectors; k++) {
            states[k] += v_load(s.rate + x + k * LANES) * (v_load(row + k * LANES) - states[k]);
            if (in_place)
                v_store(row + k * LANES, states[k]);
        }
    }
    HF_UNROLL
    for (ptrdiff_t k = 0; k < vectors; k++)
        v_store(state + x + k * LANES, states[k]);
}

static void recurse(float *state, const hf_sweep *columns, bool in_place) {
    int x = 0;
    for (; x + SIDE_BY_SIDE * LANES <= hf_padded(columns->width); x += SIDE_BY_SIDE * LANES)
        recurse_on(state, *columns, x, SIDE_BY_SIDE, in_place);
    for (; x < columns->width; x += HF_WIDEST)
        recurse_on(state, *columns, x, GROUP, in_place);
}

const hf_spectra_kernels HF_TABLE(spectra) = {LANES,    gather, scatter, pass,
                                              modulate, split,  join,    recurse};
