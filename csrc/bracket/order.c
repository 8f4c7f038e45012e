#include "bracket/order.h"

#include <math.h>
#include <string.h>

#include "grid/grid.h"

enum { SAMPLED_ROWS = 32 };

/* Sampled means that are closer than this may be the wrong way round, so every row is read. */
static const double TOO_CLOSE = 0.02;
static const double MID_GREY = 0.46;

typedef struct sums {
    double luma, cover;
} sums;

typedef struct survey {
    const hf_source *frame;
    int rows;
    sums *by_row;
} survey;

static void sum_row(const void *context, int worker, int index) {
    const survey *s = context;
    const hdrfuse_image *image = &s->frame->format.image;
    sums total = {0, 0};
    for (int x = 0; x < image->width; x += HF_SPAN) {
        const int n = hf_span_length(x, image->width);
        hf_span span;
        hf_read(s->frame, x, hf_sampled_row(index, s->rows, image->height), n, HF_LUMA_ONLY, &span);
        for (int i = 0; !span.opaque && i < n; i++)
            span.y[i] *= span.cover[i];
        total.luma += s->frame->rows->sum(span.y, n);
        total.cover += span.opaque ? (float)n : s->frame->rows->sum(span.cover, n);
    }
    s->by_row[index] = total;
}

/* The mean luminance of what a frame covers in so many rows, or -1 if that is nothing. */
static double brightness(hf_run *run, const hf_source *frame, int index, int rows) {
    const hf_block *mark = hf_mark(run);
    const survey s = {frame, rows, hf_alloc(run, rows, sizeof(sums))};
    hf_each_row(run, rows, sum_row, &s);
    sums total = {0, 0};
    for (int y = 0; y < rows; y++)
        total = (sums){total.luma + s.by_row[y].luma, total.cover + s.by_row[y].cover};
    hf_release(run, mark);
    if (isnan(total.luma))
        hf_fail_not_finite(run, index);
    return total.cover > 0 ? fmax(total.luma / total.cover, 0) : -1;
}

static int compare_spans(const hf_span *a, const hf_span *b, int n) {
    const size_t size = n * sizeof(float);
    int sign = memcmp(a->y, b->y, size);
    sign = sign ? sign : memcmp(a->cb, b->cb, size);
    sign = sign ? sign : memcmp(a->cr, b->cr, size);
    sign = sign ? sign : a->opaque - b->opaque;
    return sign || a->opaque ? sign : memcmp(a->cover, b->cover, size);
}

/* Breaks a tie in brightness: any order will do that depends only on the pixels. */
static int compare_pixels(const hf_source *a, const hf_source *b) {
    const hdrfuse_image *image = &a->format.image;
    int sign = 0;
    for (int y = 0; !sign && y < image->height; y++)
        for (int x = 0; !sign && x < image->width; x += HF_SPAN) {
            const int n = hf_span_length(x, image->width);
            hf_span spans[2];
            hf_read(a, x, y, n, HF_COLOUR, &spans[0]);
            hf_read(b, x, y, n, HF_COLOUR, &spans[1]);
            sign = compare_spans(&spans[0], &spans[1], n);
        }
    return sign;
}

/* A turned frame is far quicker to read along its memory. */
static hf_source as_it_lies(hf_run *run, const hf_source *frame) {
    const hdrfuse_image *image = &frame->format.image;
    const hf_turn turn = hf_turn_of(image);
    if (!turn.transposed && !turn.mirrored)
        return *frame;
    const hdrfuse_image turned = hf_as_it_lies(*image, turn);
    return hf_source_of(&turned, run->level);
}

static double sampled_brightness(hf_run *run, const hf_source *frame, int index, int most_rows) {
    const int height = frame->format.image.height;
    return brightness(run, frame, index, hf_min(most_rows, hf_max(height / 8, hf_min(height, 8))));
}

/* Of three frames only the order counts, which fewer rows tell. With any other number, the means
 * choose the reference, and so must come from the same rows in any layout. */
static void measure(hf_run *run, const hf_source *frames, int count, double *means) {
    double sampled[HDRFUSE_MAX_FRAMES];
    for (int i = 0; i < count; i++) {
        const hf_source frame = count == 3 ? as_it_lies(run, &frames[i]) : frames[i];
        sampled[i] =
            sampled_brightness(run, &frame, i, count == 3 ? SAMPLED_ROWS / 2 : SAMPLED_ROWS);
    }
    for (int i = 0; i < count; i++) {
        bool doubtful = sampled[i] < 0;
        for (int j = 0; j < count; j++)
            doubtful |= j != i && fabs(sampled[i] - sampled[j]) <=
                                      TOO_CLOSE * fmin(1, 4 * (sampled[i] + sampled[j]));
        means[i] = sampled[i];
        if (doubtful) {
            const hf_source frame = as_it_lies(run, &frames[i]);
            means[i] = brightness(run, &frame, i, frame.format.image.height);
        }
    }
}

/* Whether the frame at one end of a bracket is blank, or repeats the next one in. */
static bool adds_nothing(float outer, float inner) {
    return outer < 0.002f || outer > 0.98f || fabsf(outer - inner) <= 0.01f * inner;
}

static int choose_reference(const hf_order *order) {
    const float *brightness = order->brightness;
    int first = 0;
    int last = order->count - 1;
    while (last - first > 2 && adds_nothing(brightness[last], brightness[last - 1]))
        last--;
    while (last - first > 2 && adds_nothing(brightness[first], brightness[first + 1]))
        first++;
    const int spared = last - first >= 2;
    int best = first + spared;
    for (int rank = best + 1; rank <= last - spared; rank++)
        if (fabs(brightness[rank] - MID_GREY) < fabs(brightness[best] - MID_GREY))
            best = rank;
    return best;
}

hf_order hf_order_frames(hf_run *run, const hf_source *frames, int count) {
    double means[HDRFUSE_MAX_FRAMES];
    measure(run, frames, count, means);
    hf_order order = {0};
    for (int i = 0; i < count; i++) {
        if (means[i] < 0)
            continue;
        int rank = order.count++;
        for (; rank > 0; rank--) {
            const int other = order.index[rank - 1];
            if (means[other] < means[i] ||
                (means[other] == means[i] && compare_pixels(&frames[other], &frames[i]) <= 0))
                break;
            order.index[rank] = other;
        }
        order.index[rank] = i;
    }
    for (int rank = 0; rank < order.count; rank++)
        order.brightness[rank] = (float)means[order.index[rank]];
    order.count = hf_max(order.count, 1);
    order.reference = choose_reference(&order);
    return order;
}

void hf_fail_not_finite(hf_run *run, int index) {
    hf_fail(run, HF_REFUSE(run->error, "frame %d holds NaN or infinite samples", index));
}
