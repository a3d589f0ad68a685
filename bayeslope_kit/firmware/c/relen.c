/* Relative energy (Rel-En): each sample times the energy near it, over the energy around it. */
#include "stages.h"

#ifndef OWN_relative_energy
/* A square fits in 32 bits. Their sum does not: it would wrap above 4,250 microvolts RMS. */
static int64_t energy(const int16_t *x, int n)
{
    uint64_t sum = 0;
    UNROLLED
    for (int i = 0; i < n; i++)
        sum += (uint32_t)(x[i] * x[i]);
    return (int64_t)sum;
}

/* What a window's energy gains as it moves on by a sample: a*a - b*b is (a - b) * (a + b). */
INLINE int32_t gain(const int16_t *x, int width) { return (x[width] - x[0]) * (x[width] + x[0]); }

/* Running sums in 64 bits. The core has no instruction to divide those, and calls a library. */
static void in_64_bits(const int16_t *x, int32_t *out, int n, int short_width, int long_width)
{
    const int16_t *centre = x + long_width / 2, *inner = centre - short_width / 2;
    int64_t near = energy(inner, short_width), around = energy(x, long_width);
    for (int i = 0; i < n; i++) {
        if (i > 0) {
            near += gain(inner + i - 1, short_width);
            around += gain(x + i - 1, long_width);
        }
        out[i] = around ? (int32_t)(RELEN_UV * centre[i] * near / around) : 0;
    }
}

#ifndef BUILD_PLAIN
/* The same to 14 bits, for as long as the energy fits in 31. Returns how many samples that was.
 *
 * The energy around a sample changes slowly. So the shift that brings it to the top of a word
 * seldom changes, and one step of Newton's method keeps its inverse up to date with no division. */
static int in_32_bits(const int16_t *x, int32_t *out, int n, int short_width, int long_width)
{
    const int16_t *centre = x + long_width / 2, *inner = centre - short_width / 2;
    int64_t at_first = energy(x, long_width);
    if (at_first > INT32_MAX)
        return 0;
    uint32_t near = (uint32_t)energy(inner, short_width), around = (uint32_t)at_first;
    int32_t shift = 1, inverse = 0; /* 2^30 / divisor */
    for (int i = 0;; i++) {
        if (RARELY(around >> (31 - shift) != 1)) {
            if (around > INT32_MAX)
                return i;
            for (shift = 1; around && around >> (31 - shift) != 1;)
                shift++;
        }
        int32_t divisor = (int32_t)(around << shift >> 16) | 1 << 15; /* never 0 */
        int32_t error = (int32_t)((1u << 30) - (uint32_t)divisor * (uint32_t)inverse);
        if (RARELY(error < -(1 << 23) || error > 1 << 23))
            inverse = (1 << 30) / divisor;
        else
            inverse += inverse * (error >> 8) >> 22;
        int32_t ratio = (int32_t)(near << shift >> 16) * inverse >> 15;
        out[i] = centre[i] * ratio / ((1 << 15) / RELEN_UV);
        if (i + 1 >= n)
            return n;
        near += (uint32_t)gain(inner + i, short_width);
        around += (uint32_t)gain(x + i, long_width);
    }
}
#endif

void relative_energy(const int16_t *x, int32_t *out, int n, int short_width, int long_width)
{
    int done = 0;
#ifndef BUILD_PLAIN
    done = in_32_bits(x, out, n, short_width, long_width);
#endif
    if (done < n)
        in_64_bits(x + done, out + done, n - done, short_width, long_width);
}
#endif
