/* BayeSlope's arithmetic as the paper writes it: in float, with every formula on every sample. */

/* From the maths library. A freestanding compiler need not have math.h. */
float expf(float x);
float logf(float x);
float log2f(float x);

typedef struct { float mu, variance; } Prior;
typedef struct { int unused; } Sigmoid; /* this build remembers nothing between samples */

INLINE float to_slope(int32_t difference) { return __builtin_fabsf((float)difference / RELEN_UV); }

INLINE Prior prior_from(int32_t mu, int32_t variance)
{
    return (Prior){(float)mu, (float)variance / 256};
}

/* g = exp(-(t - mu)^2 / (2 sigma^2)) */
static float gaussian(float t, Prior prior)
{
    return expf(-(t - prior.mu) * (t - prior.mu) / (2 * prior.variance));
}

/* b = h / (1 + exp(-B (x - l)))^(1 / nu) */
static float logistic(float x, float high, float low)
{
    if (high - low <= 2 || low <= 0) /* no contrast between the clusters, so nothing to stretch */
        return x;
    float steepness = logf((high - low) / 2) / (2 * low);
    float inverse_nu = log2f(high / low);
    return high / expf(inverse_nu * logf(1 + expf(-steepness * (x - low))));
}

INLINE float normalise(float x, int32_t t, Prior prior, Sigmoid *unused, float high, float low,
                       int32_t use_sigmoid)
{
    (void)unused;
    float step = x > low ? high : x;
    float lifted = (use_sigmoid ? logistic(x, high, low) : step) * gaussian((float)t, prior);
    return lifted > x ? lifted : x;
}

/* After 2^24 slopes, 19 hours, adding 1 no longer changes the count. That does no harm. */
#define FIRST_REST 0
INLINE void join(float *c, float v, const SlopeSettings *unused)
{
    (void)unused;
    c[COUNT] += 1;
    c[MEAN] += (v - c[MEAN]) / c[COUNT];
}
