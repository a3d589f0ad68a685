/* BayeSlope, the paper's Algorithm 1: lift small slopes where a beat is due, then split the
 * slopes into two clusters. The three builds share this search, and differ in their arithmetic. */
#include "stages.h"

#if defined(BUILD_PLAIN)
#include "slopes_plain.h"
#elif defined(BUILD_TUNED)
#include "slopes_tuned.h"
#else
#include "slopes_integer.h"
#endif

/* The prior is centred on the last RR interval, and is as wide as the last few are spread. */
INLINE Prior expectation(const Job *task)
{
    const SlopeSettings *s = &task->settings;
    int32_t n = min(task->count - 1, s->history), last = task->count - 1;
    int32_t mu = n >= 1 ? task->beats[last] - task->beats[last - 1] : s->start_mu;
    if (n < 2)
        return prior_from(mu, s->start_variance);
    /* The two limits keep this in 32 bits. Past either, the prior is at its widest anyway. */
    int32_t sum = 0, squares = 0;
    for (int32_t k = last; k > last - n; k--) {
        int32_t deviation = clamp(task->beats[k] - task->beats[k - 1] - mu, -1000, 1000);
        sum += deviation;
        squares += deviation * deviation;
    }
    int32_t variance = min(n * squares - sum * sum, n * n << 14) * 256 / (n * n);
    return prior_from(mu, clamp(variance, s->min_variance, s->max_variance));
}

/* The R peak: climb to the top of Rel-En from the steepest rise before the steepest fall.
 * Places count from where the QRS opened, and the climb stays within `earliest` and `latest`. */
static int32_t locate(const int32_t *x, const slope_t *slopes, int32_t length, int32_t earliest,
                      int32_t latest)
{
    int32_t peak = 0, fall = 0;
    for (int32_t k = 1; k < length; k++) {
        peak = slopes[k] > slopes[peak] ? k : peak;
        fall = slopes[k] < slopes[fall] ? k : fall;
    }
    if (peak >= fall) { /* the way out of a deep S wave: look again, at the plain differences */
        peak = fall = 0;
        for (int32_t k = 1; k < length; k++)
            fall = x[k] - x[k - 1] < x[fall] - x[fall - 1] ? k : fall;
        for (int32_t k = 1; k < fall; k++)
            peak = x[k] - x[k - 1] > x[peak] - x[peak - 1] ? k : peak;
    }
    while (peak < latest && x[peak + 1] > x[peak])
        peak++;
    while (peak > earliest && x[peak - 1] > x[peak])
        peak--;
    return peak;
}

void bayeslope(Job *task, const int32_t *relen)
{
    const SlopeSettings s = task->settings;
    if (!task->started) {
        task->high[MEAN] = to_slope(task->start_high);
        task->low[MEAN] = to_slope(s.start_low);
        task->high[COUNT] = task->low[COUNT] = 1;
        task->high[REST] = task->low[REST] = FIRST_REST;
        task->started = 1;
    }
    /* Copies, which the compiler can keep in registers. Times count from relen[0]. */
    slope_t high[] = {task->high[MEAN], task->high[COUNT], task->high[REST]};
    slope_t low[] = {task->low[MEAN], task->low[COUNT], task->low[REST]};
    const int32_t first = task->first, end = task->end - first;
    const int32_t stop = min(task->stop - first, end);
    int32_t last_beat = (task->count ? task->beats[task->count - 1] : -s.refractory) - first;
    Prior prior = expectation(task);
    Sigmoid sigmoid = {0};
    slope_t qrs[MAX_QRS + 2];
    int32_t opened = 0, last_high = 0; /* 0 while no QRS is open */

    int32_t i = max(task->start, 1) - first;
    for (; i < stop || opened; i++) {
        /* 1. Normalise: v = max(x, b * g). */
        int32_t difference = relen[i] - relen[i - 1];
        slope_t v = to_slope(difference);
        if (s.use_prior)
            v = normalise(v, i - last_beat, prior, &sigmoid, high[MEAN], low[MEAN], s.use_sigmoid);

        /* 2. Online k-means: the nearer centroid becomes the mean of all that it has been given. */
        if (RARELY(v > high[MEAN] / 2 + low[MEAN] / 2)) {
            join(high, v, &s);
            last_high = i;
            if (!opened && i - last_beat > s.refractory)
                opened = i;
        } else {
            join(low, v, &s);
        }

        /* 3. A QRS opens at a high slope, and closes after a quiet spell or at its longest. */
        if (!opened)
            continue;
        qrs[i - opened] = difference > 0 ? v : -v;
        if (RARELY(i - last_high >= s.quiet || i - opened > s.qrs_max || i == end - 1)) {
            int32_t earliest = -min(s.refractory / 4, first + opened);
            int32_t latest = min(s.qrs_max + 1, end - 1 - opened);
            int32_t length = last_high - opened + 1;
            last_beat = opened + locate(relen + opened, qrs, length, earliest, latest);
            task->beats[task->count++] = first + last_beat;
            prior = expectation(task);
            opened = 0;
        }
    }
    task->start = first + i;
    for (int k = 0; k < CENTROID_WORDS; k++) {
        task->high[k] = high[k];
        task->low[k] = low[k];
    }
}
