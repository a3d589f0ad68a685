/* The functions that you can replace. Define OWN_<name>, and link your own.
 * None keeps anything between calls, and `x` and `out` never overlap. */
#ifndef REPLACEABLE_H
#define REPLACEABLE_H

#include <stdint.h>

/* out[i] is the least (greatest) of x[i] to x[i + width - 1], for i from 0 to n - 1. */
void sliding_min(const int16_t *x, int16_t *out, int n, int width);
void sliding_max(const int16_t *x, int16_t *out, int n, int width);

/* The whole filter. x holds n + 2 * reach samples, and out[i] belongs to x[i + reach]. */
void filter(const int16_t *x, int16_t *out, int n, int reach);

/* x holds n + long_width - 1 samples. out[i] is 16 times x[i + long_width / 2], times the energy
 * of the short window around that sample, over the energy of the long one; 0 if there is none. */
void relative_energy(const int16_t *x, int32_t *out, int n, int short_width, int long_width);

#ifdef BUILD_INTEGER
/* Give the slope v, from 0 to 2^30 - 1, to a cluster. c[0] is its centroid, with 16 fraction
 * bits like v; c[1] its count, which starts at 1; and c[2] a spare word, which starts at 0. */
void centroid_add(int32_t *c, int32_t v);
#endif

#endif
