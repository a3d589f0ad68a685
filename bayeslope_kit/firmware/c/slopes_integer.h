/* BayeSlope's arithmetic with no float at all: slopes_tuned.h, step for step, in fixed point.
 *
 * Slopes have 16 fraction bits, as in the paper; exponents 12; and numbers up to 1 have 15.
 */

#define MICROVOLT (1 << 16)
#define STEEPEST ((1 << 30) - 1) /* 16 mV a sample: two of them can be added */
#define ONE (1 << 15)
#define NEGLIGIBLE (16 << 12) /* 2^-16 counts as 0 */

typedef struct { int32_t mu, reach, scale; } Prior; /* u = scale * (t - mu)^2, within reach */
typedef struct { int32_t high, low; uint32_t steepness; int32_t inverse_nu; } Sigmoid;

INLINE int32_t to_slope(int32_t difference)
{
    const int32_t size = magnitude(difference), unit = MICROVOLT / RELEN_UV;
    return RARELY(size > STEEPEST / unit) ? STEEPEST : size * unit;
}

INLINE Prior prior_from(int32_t mu, int32_t variance)
{
    int32_t scale = (int32_t)(3098164009u / (uint32_t)variance); /* 2^32 * log2(e) / 2 */
    int32_t reach = 0, squared = (NEGLIGIBLE << 12) / scale;
    for (int32_t bit = 512; bit; bit /= 2) /* a square root, one bit at a time */
        if ((reach + bit) * (reach + bit) < squared)
            reach += bit;
    return (Prior){mu, reach, scale};
}

INLINE int32_t times(int32_t a, int32_t up_to_1) { return a * up_to_1 >> 15; }

/* 2^-u */
INLINE int32_t decay(int32_t u)
{
    int32_t y = (u & 0xfff) << 3;
    return (ONE - times(y, ONE / 2 + times(ONE - y, 6278 - times(1296, y)))) >> (u >> 12);
}

/* log2(1 + y) */
INLINE int32_t log2_1p(int32_t y)
{
    return times(y, ONE + times(ONE - y, 14355 - times(y, 7756 - times(2632, y))));
}

/* log2 of a positive whole number, as an exponent. */
static int32_t log2_of(int32_t x)
{
    int32_t exponent = 30;
    for (int32_t step = 16; step; step /= 2)
        if (x >> (31 - step) == 0) {
            x <<= step;
            exponent -= step;
        }
    return (exponent << 12) + (log2_1p((x >> 15) - ONE) >> 3);
}

INLINE int32_t scaled(int32_t slope, int32_t up_to_1)
{
    return (int32_t)((int64_t)slope * up_to_1 >> 15);
}

INLINE int drifted(int32_t now, int32_t then) { return magnitude(now - then) > now / 128; }

/* Centroids that have overflowed can be anything, so nothing here trusts them. */
INLINE int32_t normalise(int32_t x, int32_t t, Prior prior, Sigmoid *shape, int32_t high,
                         int32_t low, int32_t use_sigmoid)
{
    if (!RARELY(x > low))
        return x;
    int32_t early = magnitude(t - prior.mu);
    if (early > prior.reach)
        return x;
    int32_t lifted = scaled(min(high, STEEPEST), decay(early * early * prior.scale >> 12));
    if (lifted <= x)
        return x;
    if (!use_sigmoid)
        return lifted;
    if (low <= 0 || high - low <= 2 * MICROVOLT)
        return x;
    if (RARELY(drifted(high, shape->high) || drifted(low, shape->low))) {
        uint32_t twice_b_l = (uint32_t)(log2_of(high - low) - (17 << 12));
        *shape = (Sigmoid){high, low, (twice_b_l << 15) / (uint32_t)low,
                           max(log2_of(high) - log2_of(low), 0)};
    }
    uint64_t s = (uint64_t)shape->steepness * (uint32_t)(x - low) >> 16;
    if (s < NEGLIGIBLE)
        lifted = scaled(lifted, decay(scaled(shape->inverse_nu, log2_1p(decay((int32_t)s)))));
    return max(lifted, x);
}

#define FIRST_REST 0

#ifndef OWN_centroid_add
/* The mean is exactly c[MEAN] + c[REST] / c[COUNT], and no number here outgrows a slope or the
 * count. Without the remainder, a step of (v - mean) / count would round to 0 within minutes. */
INLINE void add_exactly(int32_t *c, int32_t v)
{
    if (!RARELY(c[COUNT] == 1 << 30)) /* 50 days */
        c[COUNT]++;
    int32_t rest = c[REST] + (v - c[MEAN]), step = rest / c[COUNT];
    c[MEAN] += step;
    c[REST] = rest - step * c[COUNT];
}
#define centroid_add add_exactly
#endif

/* (c * n + v) / (n + 1). c * n is the sum of every slope so far, and wraps at 32,768 microvolts.
 * Unsigned numbers wrap as the chip's registers do; for signed ones C promises nothing. */
INLINE void add_overflowing(int32_t *c, int32_t v)
{
    uint32_t sum = (uint32_t)c[MEAN] * (uint32_t)c[COUNT] + (uint32_t)v;
    c[COUNT]++;
    c[MEAN] = (int32_t)sum / c[COUNT];
}

INLINE void join(int32_t *c, int32_t v, const SlopeSettings *s)
{
    if (RARELY(s->overflow))
        add_overflowing(c, v);
    else
        centroid_add(c, v);
}
