/* Kernels copy their arguments first, since a vector store might alias anything. */
#include "kernels/warp.h"

#include "kernels/colour.h"
#include "kernels/vector.h"

/* Keys's cubic. At half a pixel it keeps 97% of the contrast of a wave four pixels long, where the
 * more usual -0.5 keeps 88% and a linear blend 71%. */
#define SHARPNESS (-0.75f)

/* The hardware cannot foresee a slanted path, so rows this far down are asked for. */
enum { PREFETCH_ROWS = 5 };

enum { Y, CB, CR, COVER };

/* One vector of a piece, with its taps `shift` further on than the piece's first. */
typedef struct step {
    vf t; /* past the second tap; negative in the lanes that an earlier shift has done */
    int shift;
    vf weights[HF_TAPS];
} step;

HF_INLINE step step_at(const hf_phases *phases, int piece, int i, int shift) {
    const vf lanes = i ? v_lanes() + (float)i : v_lanes();
    const vf t = lanes * phases->step[piece] + (phases->phase[piece] - (float)shift);
    const vf square = t * t, rest = SHARPNESS - SHARPNESS * t, lobes = t * rest,
             last = square * rest;
    const vf fall = square * ((SHARPNESS + 2) * t - (SHARPNESS + 3));
    return (step){t, shift, {lobes - last, 1 + fall, -fall - lobes, last}};
}

/* Makes `call` with ROWS a constant equal to `rows`. */
#define WITH_CONSTANT_ROWS(rows, call)                                                             \
    do {                                                                                           \
        if ((rows) == 1) {                                                                         \
            enum { ROWS = 1 };                                                                     \
            call;                                                                                  \
        } else {                                                                                   \
            enum { ROWS = 2 };                                                                     \
            call;                                                                                  \
        }                                                                                          \
    } while (0)

/* Runs `body` with `s` as each step that n samples of a piece take, and `i` as its first sample.
 * Most pieces take one for each vector. */
#define EACH_STEP(phases, piece, n, body)                                                          \
    do {                                                                                           \
        const int samples = (n), crossings = (phases)->crossings[piece];                           \
        if (HF_SHORTCUTS && samples == HF_WIDEST && !crossings) {                                  \
            HF_UNROLL_FEW                                                                          \
            for (int i = 0; i < HF_WIDEST; i += LANES) {                                           \
                const step s = step_at(phases, piece, i, 0);                                       \
                body;                                                                              \
            }                                                                                      \
            break;                                                                                 \
        }                                                                                          \
        for (int i = 0; i < samples; i += LANES)                                                   \
            for (int shift = 0; shift <= crossings; shift++) {                                     \
                const step s = step_at(phases, piece, i, shift);                                   \
                body;                                                                              \
            }                                                                                      \
    } while (0)

HF_INLINE vf blend(step s, const vf taps[HF_TAPS]) {
    return taps[0] * s.weights[0] + taps[3] * s.weights[3] + taps[1] * s.weights[1] +
           taps[2] * s.weights[2];
}

HF_INLINE vf least(const vf taps[HF_TAPS]) {
    return v_min(v_min(taps[0], taps[1]), v_min(taps[2], taps[3]));
}

HF_INLINE void put(float *to, step s, vf value) {
    v_store(to, s.shift ? v_choose(s.t, value, v_load(to)) : value);
}

HF_INLINE void down_pixels(hf_line *line, int to, const uint8_t *pixel, ptrdiff_t down,
                           hf_rgb8 format, hf_wanted wanted, step s) {
    const float unit = 1 / 255.0f;
    vf taps[4][HF_TAPS + 1];
    float bias = 0;
    pixel += s.shift * down;
    HF_UNROLL
    for (int tap = 0; tap < HF_TAPS - 1 + wanted.rows; tap++) {
        vf rgb[3], rgba[4];
        bias = v_load_rgb(pixel + (tap - 1) * down, format.size, format.blue_first, 0, rgb);
        HF_UNROLL
        for (int c = 0; c < 3; c++)
            taps[c][tap] = rgb[c];
        if (format.size == 4) {
            v_load_pixels(pixel + (tap - 1) * down, 4, rgba);
            taps[COVER][tap] = rgba[3];
        }
    }
    HF_UNROLL
    for (int row = 0; row < wanted.rows; row++) {
        hf_prefetch(pixel + (PREFETCH_ROWS + row) * down);
        const vf green = blend(s, taps[1] + row);
        const vf red = blend(s, taps[0] + row) - green, blue = blend(s, taps[2] + row) - green;
        put(&line->channels[row][Y][to], s, HF_LUMA_OF_EXCESS(red, green - bias, blue) * unit);
        if (wanted.chroma) {
            put(&line->channels[row][CB][to], s, HF_TWICE_CB(red, blue) * (unit / 2));
            put(&line->channels[row][CR][to], s, HF_TWICE_CR(red, blue) * (unit / 2));
        }
        if (format.size == 4 && wanted.alpha)
            put(&line->channels[row][COVER][to], s, least(taps[COVER] + row) * unit);
    }
}

HF_INLINE void down_rgb8_as(hf_line *line, hf_pieces pieces, hf_planes pixels, hf_rgb8 format,
                            hf_wanted wanted) {
    const hf_path *path = pieces.path;
    const ptrdiff_t size = format.size, down = pixels.row_stride;
    const int left = line->left;
    for (int k = pieces.first; k < pieces.end; k++) {
        const int x = path->column[k];
        const uint8_t *pixel =
            pixels.first[0] + (path->down.first[k] - pixels.top) * down + (x - pixels.left) * size;
        EACH_STEP(&path->down, k, path->columns[k],
                  down_pixels(line, x - left + i, pixel + i * size, down, format, wanted, s));
    }
}

HF_INLINE hf_wanted of_rows(hf_wanted wanted, int rows) {
    wanted.rows = rows;
    return wanted;
}

static void down_rgb8(hf_line *line, const hf_pieces *pieces, const hf_planes *pixels,
                      hf_rgb8 format, hf_wanted wanted) {
    if (format.size == 3 && wanted.chroma)
        WITH_CONSTANT_ROWS(wanted.rows,
                           down_rgb8_as(line, *pieces, *pixels, (hf_rgb8){3, format.blue_first},
                                        (hf_wanted){ROWS, true, true}));
    else if (format.size == 3)
        WITH_CONSTANT_ROWS(wanted.rows,
                           down_rgb8_as(line, *pieces, *pixels, (hf_rgb8){3, format.blue_first},
                                        (hf_wanted){ROWS, true}));
    else
        WITH_CONSTANT_ROWS(wanted.rows,
                           down_rgb8_as(line, *pieces, *pixels, (hf_rgb8){4, format.blue_first},
                                        of_rows(wanted, ROWS)));
}

/* One copy of the loop over planes. */
typedef struct variant {
    int channel, rows;
    hdrfuse_sample sample;
    int slots;
} variant;

HF_INLINE vf load(const uint8_t *from, variant v) {
    if (v.sample != HDRFUSE_U8)
        return v.sample == HDRFUSE_U16 ? v_load_u16(from) : v_load(from);
    return v.slots == 1 ? v_load_u8(from) : v_load_even_bytes(from);
}

HF_INLINE void down_samples(hf_line *line, int to, hf_planes p, ptrdiff_t offset, variant v,
                            step s) {
    HF_UNROLL
    for (int plane = 0; plane <= (v.channel == CB); plane++) {
        const uint8_t *from = p.first[plane] + offset + s.shift * p.row_stride;
        vf taps[HF_TAPS + 1];
        HF_UNROLL
        for (int tap = 0; tap < HF_TAPS - 1 + v.rows; tap++)
            taps[tap] = load(from + (tap - 1) * p.row_stride, v);
        HF_UNROLL
        for (int row = 0; row < v.rows; row++) {
            vf value = v.channel == COVER ? least(taps + row) : blend(s, taps + row);
            if (v.sample != HDRFUSE_F32) {
                hf_prefetch(from + (PREFETCH_ROWS + row) * p.row_stride);
                value = value * p.map.gain + p.map.offset;
            }
            put(&line->channels[row][v.channel + plane][to], s, value);
        }
    }
}

HF_INLINE void down_as(hf_line *line, hf_pieces pieces, hf_planes p, variant v) {
    const hf_path *path = pieces.path;
    const ptrdiff_t size = (ptrdiff_t)v.slots * hf_sample_size(v.sample);
    const int left = line->left;
    for (int k = pieces.first; k < pieces.end; k++) {
        const int x = path->column[k];
        const ptrdiff_t offset = (path->down.first[k] - p.top) * p.row_stride + (x - p.left) * size;
        EACH_STEP(&path->down, k, path->columns[k],
                  down_samples(line, x - left + i, p, offset + i * size, v, s));
    }
}

HF_INLINE void down_by_sample(hf_line *line, int channel, int rows, const hf_pieces *pieces,
                              const hf_planes *planes) {
    if (channel == COVER || planes->sample == HDRFUSE_F32)
        down_as(line, *pieces, *planes, (variant){channel, rows, HDRFUSE_F32, 1});
    else if (planes->sample == HDRFUSE_U16)
        down_as(line, *pieces, *planes, (variant){channel, rows, HDRFUSE_U16, 1});
    else if (channel == Y || planes->slots == 1)
        down_as(line, *pieces, *planes, (variant){channel, rows, HDRFUSE_U8, 1});
    else
        down_as(line, *pieces, *planes, (variant){channel, rows, HDRFUSE_U8, 2});
}

static void down(hf_line *line, int channel, int rows, const hf_pieces *pieces,
                 const hf_planes *planes) {
    if (channel == Y)
        WITH_CONSTANT_ROWS(rows, down_by_sample(line, Y, ROWS, pieces, planes));
    else if (channel == CB)
        WITH_CONSTANT_ROWS(rows, down_by_sample(line, CB, ROWS, pieces, planes));
    else
        WITH_CONSTANT_ROWS(rows, down_by_sample(line, COVER, ROWS, pieces, planes));
}

#define TAP(channel, tap) v_load(&line->channels[row][channel][from + s.shift + (tap)-1])
#define TAPS(channel) ((vf[]){TAP(channel, 0), TAP(channel, 1), TAP(channel, 2), TAP(channel, 3)})

HF_INLINE void along_line(hf_span *const spans[2], int to, const hf_line *line, ptrdiff_t from,
                          hf_wanted wanted, step s) {
    HF_UNROLL
    for (int row = 0; row < wanted.rows; row++) {
        if (wanted.luma) /* whose lobes overshoot at edges */
            put(spans[row]->y + to, s, v_clamp(blend(s, TAPS(Y)), 0, 1));
        if (wanted.chroma) {
            put(spans[row]->cb + to, s, blend(s, TAPS(CB)));
            put(spans[row]->cr + to, s, blend(s, TAPS(CR)));
        }
        if (wanted.alpha)
            put(spans[row]->cover + to, s, least(TAPS(COVER)));
    }
}

HF_INLINE void along_as(hf_span *const given[2], int start, hf_pieces pieces, const hf_line *line,
                        hf_wanted wanted) {
    hf_span *const spans[] = {given[0], given[1]};
    const hf_path *path = pieces.path;
    const int length = path->length, left = line->left;
    for (int k = pieces.first; k < pieces.end; k++) {
        const ptrdiff_t from = path->along.first[k] - left;
        EACH_STEP(&path->along, k, length,
                  along_line(spans, start + k * length + i, line, from + i, wanted, s));
    }
}

static void along(hf_span *const spans[2], int start, const hf_pieces *pieces, const hf_line *line,
                  hf_wanted wanted) {
    if (!HF_SHORTCUTS || wanted.alpha || !wanted.luma)
        WITH_CONSTANT_ROWS(wanted.rows,
                           along_as(spans, start, *pieces, line, of_rows(wanted, ROWS)));
    else if (wanted.chroma)
        WITH_CONSTANT_ROWS(wanted.rows,
                           along_as(spans, start, *pieces, line, (hf_wanted){ROWS, true, true}));
    else
        WITH_CONSTANT_ROWS(wanted.rows,
                           along_as(spans, start, *pieces, line, (hf_wanted){ROWS, true}));
}

const hf_warp_kernels HF_TABLE(warp) = {down_rgb8, down, along};
