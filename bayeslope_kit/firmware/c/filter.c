/* The morphological filter: subtract the baseline, then average a short closing and opening. */
#include "stages.h"

#define LOUDEST 32000 /* leaves room in 16 bits to add the noise element */

enum { LEAST = -1, GREATEST = 1 };

static int16_t *work_a, *work_b;

void filter_start(int32_t reach)
{
    work_a = arena_take(2 * (settings.window + 2 * reach - (settings.opening - 1)));
    work_b = arena_take(2 * (settings.window + settings.closing + 2 * settings.element_width));
}

INLINE int outdoes(int side, int32_t a, int32_t b) { return side == GREATEST ? a > b : a < b; }

#ifdef BUILD_PLAIN
/* Remember where the extreme is, and search again only when it slides out of the window.
 * On a steady slope that is every sample, so the cost depends on the signal and the width. */
INLINE void sliding(int side, const int16_t *x, int16_t *out, int n, int width)
{
    int place = -1;
    int16_t best = 0;
    for (int i = 0; i < n; i++) {
        int from = i + width - 1;
        if (place < i) {
            from = place = i;
            best = x[i];
        }
        for (int k = from; k < i + width; k++)
            if (!outdoes(side, best, x[k])) {
                best = x[k];
                place = k;
            }
        out[i] = best;
    }
}
#else
/* Van Herk's method. Cut x into pieces of `width`: any window is the end of one piece and the
 * start of the next. That is three comparisons a sample, whatever the width or the signal. */
INLINE void sliding(int side, const int16_t *x, int16_t *out, int n, int width)
{
    for (int start = 0; start < n; start += width) {
        const int16_t *piece = x + start, *next = piece + width - 1;
        int16_t *result = out + start;
        int count = min(width, n - start);
        int32_t best = next[0];
        for (int k = width - 1; k >= count; k--)
            if (RARELY(outdoes(side, piece[k], best)))
                best = piece[k];
        UNROLLED
        for (int k = count - 1; k >= 0; k--) {
            if (RARELY(outdoes(side, piece[k], best)))
                best = piece[k];
            result[k] = (int16_t)best;
        }
        best = next[0];
        UNROLLED
        for (int k = 1; k < count; k++) {
            if (RARELY(outdoes(side, next[k], best)))
                best = next[k];
            if (outdoes(side, best, result[k]))
                result[k] = (int16_t)best;
        }
    }
}
#endif

#ifndef OWN_sliding_min
void sliding_min(const int16_t *x, int16_t *out, int n, int width)
{
    sliding(LEAST, x, out, n, width);
}
#endif

#ifndef OWN_sliding_max
void sliding_max(const int16_t *x, int16_t *out, int n, int width)
{
    sliding(GREATEST, x, out, n, width);
}
#endif

#ifndef OWN_filter
/* Dilate (GREATEST) or erode (LEAST) by the noise element, which is not flat. */
INLINE void by_element(int side, const int16_t *x, int16_t *out, int n)
{
    for (int i = 0; i < n; i++) {
        int32_t best = x[i];
        for (int k = 1; k < settings.element_width; k++) {
            int32_t moved = x[i + k] + side * settings.element[k];
            if (outdoes(side, moved, best))
                best = moved;
        }
        out[i] = (int16_t)best;
    }
}

/* Halves go to the even neighbour. Always rounding one way would add an offset. */
INLINE int16_t average(int32_t a, int32_t b)
{
    return (int16_t)((a + b + ((a + b) >> 1 & 1)) >> 1);
}

static void suppress_noise(int16_t *x, int16_t *out, int n)
{
    int width = settings.element_width;
    by_element(GREATEST, x, work_b, n + width - 1);
    sliding_min(work_b, out, n, width);
    by_element(LEAST, x, work_b, n + width - 1);
    sliding_max(work_b, x, n, width);
    for (int i = 0; i < n; i++)
        out[i] = average(out[i], x[i]);
}

#ifndef BUILD_PLAIN
/* The same for the paper's width of five, in one pass that keeps every neighbour in a register. */
static void suppress_noise_5(const int16_t *x, int16_t *out, int n)
{
    const int32_t flank = settings.element[1], top = settings.element[2];
    int32_t x0 = x[0], x1 = x[1], x2 = x[2], x3 = x[3];
    int32_t dilated_1 = 0, least_1 = 0, least_2 = 0, least_3 = 0; /* _k: of k samples ago */
    int32_t eroded_1 = 0, greatest_1 = 0, greatest_2 = 0, greatest_3 = 0;
    UNROLLED
    for (int i = -4; i < n; i++) {
        int32_t x4 = x[i + 8];
        int32_t dilated = max(max(max(x0, x4), max(x1, x3) + flank), x2 + top);
        int32_t eroded = min(min(min(x0, x4), min(x1, x3) - flank), x2 - top);
        /* The extreme of five is that of three overlapping pairs. */
        int32_t least = min(dilated, dilated_1), greatest = max(eroded, eroded_1);
        if (i >= 0)
            out[i] = average(min(min(least, least_2), least_3),
                             max(max(greatest, greatest_2), greatest_3));
        x0 = x1, x1 = x2, x2 = x3, x3 = x4;
        dilated_1 = dilated, least_3 = least_2, least_2 = least_1, least_1 = least;
        eroded_1 = eroded, greatest_3 = greatest_2, greatest_2 = greatest_1, greatest_1 = greatest;
    }
}
#endif

void filter(const int16_t *x, int16_t *out, int n, int reach)
{
    int opening = settings.opening, closing = settings.closing;
    int edge = settings.element_width - 1, levelled = n + 2 * edge;

    /* An opening is erode, dilate; a closing is dilate, erode. The two dilations make one. */
    sliding_min(x, work_a, n + 2 * reach - (opening - 1), opening);
    sliding_max(work_a, work_b, levelled + closing - 1, opening + closing - 1);
    sliding_min(work_b, work_a, levelled, closing);

    int16_t *level = work_a;
    UNROLLED
    for (int i = 0; i < levelled; i++) {
        int32_t difference = x[i + reach - edge] - level[i];
        if (RARELY(difference < -LOUDEST || difference > LOUDEST))
            difference = difference < 0 ? -LOUDEST : LOUDEST;
        level[i] = (int16_t)difference;
    }
#ifndef BUILD_PLAIN
    if (settings.element_width == 5) {
        suppress_noise_5(level, out, n);
        return;
    }
#endif
    suppress_noise(level, out, n);
}
#endif
