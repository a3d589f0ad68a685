/* BayeSlope's arithmetic for the fewest cycles, in float.
 *
 * Most samples cannot be lifted, and are found out before any exponential. For the rest,
 * everything is in base 2, where a float's exponent bits do half the work:
 *
 *     b * g = h * 2^-(log2(1 + 2^-s) / nu) * 2^-u
 */

#define NEGLIGIBLE 16 /* 2^-16 counts as 0 */

typedef struct { int32_t mu; float scale; } Prior; /* u = scale * (t - mu)^2 */
typedef struct { float high, low, steepness, inverse_nu; } Sigmoid; /* s = steepness * (x - l) */
typedef union { float value; uint32_t bits; } Float;

INLINE float to_slope(int32_t difference) { return __builtin_fabsf((float)difference / RELEN_UV); }

INLINE Prior prior_from(int32_t mu, int32_t variance)
{
    return (Prior){mu, 1.442695f / 2 * 256 / (float)variance};
}

/* 2^-u, for u from 0 to 126. This polynomial and the next are fitted, and good to 0.0002. */
INLINE float decay(float u)
{
    int32_t whole = (int32_t)u;
    float y = u - (float)whole;
    Float power = {1 - y * (0.5f + (1 - y) * (0.19160f - 0.03956f * y))};
    power.bits -= (uint32_t)whole << 23;
    return power.value;
}

/* log2(1 + y), for y from 0 to 1. */
INLINE float log2_1p(float y)
{
    return y * (1 + (1 - y) * (0.43807f - y * (0.23669f - 0.08031f * y)));
}

INLINE float log2_of(float x)
{
    Float number = {x};
    int32_t exponent = (int32_t)(number.bits >> 23) - 127;
    number.bits = (number.bits & 0x7fffff) | 127u << 23;
    return (float)exponent + log2_1p(number.value - 1);
}

INLINE int drifted(float now, float then) { return __builtin_fabsf(now - then) > 0.01f * now; }

INLINE float normalise(float x, int32_t t, Prior prior, Sigmoid *shape, float high, float low,
                       int32_t use_sigmoid)
{
    if (!RARELY(x > low)) /* the sigmoid raises nothing below the low centroid... */
        return x;
    float early = (float)(t - prior.mu), u = prior.scale * early * early;
    if (u >= NEGLIGIBLE)
        return x;
    float lifted = high * decay(u);
    if (lifted <= x) /* ...and nothing above the high one */
        return x;
    if (!use_sigmoid)
        return lifted;
    if (high - low <= 2 || low <= 0)
        return x;
    /* Being logarithms, B and 1 / nu hardly change as the centroids creep. */
    if (RARELY(drifted(high, shape->high) || drifted(low, shape->low)))
        *shape = (Sigmoid){high, low, (log2_of(high - low) - 1) / (2 * low), log2_of(high / low)};
    float s = shape->steepness * (x - low);
    if (s < NEGLIGIBLE)
        lifted *= decay(shape->inverse_nu * log2_1p(decay(s)));
    return lifted > x ? lifted : x;
}

/* c[REST] is the next slope's weight. Nothing waits for it, so the core goes on as it divides. */
#define FIRST_REST 0.5f
INLINE void join(float *c, float v, const SlopeSettings *unused)
{
    (void)unused;
    c[MEAN] += (v - c[MEAN]) * c[REST];
    c[COUNT] += 1;
    c[REST] = 1 / (c[COUNT] + 1);
}
