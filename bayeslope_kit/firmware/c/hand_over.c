/* The adaptive design: test each window, and hand it to REWARD or to BayeSlope.
 *
 * Beats come out two windows late. A peak in the newest window can still expose the last one
 * of the window before as a T wave, and an error there also sends the one before that to BayeSlope.
 */
#include "stages.h"

Job job;

static int32_t decided_in_error, next_in_error;
static int32_t was_triggered; /* BayeSlope had the window before */
static int32_t last_is_reward; /* the last beat is REWARD's, or there is none */
static int32_t *steepest;

void hand_over_start(void)
{
    job = (Job){.settings = settings.slope};
    decided_in_error = next_in_error = was_triggered = 0;
    last_is_reward = 1;
    steepest = arena_take(4 * (2 * settings.window * settings.start_share / WHOLE + 2));
}

/* Whether a window is empty, or ends a ratio RR(n) / RR(n - 1) in the tails. */
static int32_t in_error(int32_t window)
{
    const int32_t *peaks = reward_peaks;
    int32_t empty = 1;
    for (int32_t n = 0; n < reward_count; n++) {
        if (peaks[n] < window || peaks[n] >= window + settings.window)
            continue;
        empty = 0;
        if (n >= 2) { /* multiplied out, as a division costs ten times more */
            int64_t rr = (int64_t)(peaks[n] - peaks[n - 1]) * WHOLE;
            int64_t before = peaks[n - 1] - peaks[n - 2];
            if (rr < before * settings.tail_low || rr > before * settings.tail_high)
                return 1;
        }
    }
    return empty;
}

int32_t test_window(void)
{
    if (settings.design != DESIGN_ADAPTIVE)
        return 0;
    int32_t window = newest_window - settings.window; /* the very first is never tested */
    decided_in_error = next_in_error;
    next_in_error = window > 0 && window_length(window) > 0 && in_error(window);
    return next_in_error;
}

/* A high percentile of two windows' slopes, so only the steepest few are kept in order. */
static int32_t first_high_centroid(int32_t window)
{
    int32_t next = window + settings.window;
    int32_t rank = max(window_length(window) + window_length(next) - 2, 0) * settings.start_share;
    int32_t last = rank / WHOLE + 1;
    for (int32_t w = window; w <= next; w += settings.window) {
        const int32_t *x = relen_of(w);
        for (int32_t i = w == window, n = window_length(w); i < n; i++) {
            int32_t slope = magnitude(x[i] - x[i - 1]), k = last;
            if (slope <= steepest[last])
                continue;
            for (; k > 0 && steepest[k - 1] < slope; k--)
                steepest[k] = steepest[k - 1];
            steepest[k] = slope;
        }
    }
    int64_t step = steepest[last - 1] - steepest[last];
    return steepest[last - 1] - (int32_t)(step * (rank % WHOLE) / WHOLE);
}

static const int32_t *to_bayeslope(int32_t window)
{
    if (!job.started)
        job.start_high = first_high_centroid(window);
    job.start = max(job.start, window); /* its last run may have finished a QRS in this window */
    job.stop = window + settings.window;
    job.first = window - margin_before(&settings.slope);
    job.end = min(job.stop + margin_after(&settings.slope), recording_length);
    return relen_of(window) - margin_before(&settings.slope);
}

/* The detectors can put one beat on opposite sides of the seam between them. So REWARD takes
 * over a QRS early, and leaves out what BayeSlope has already reported. */
static void to_reward(int32_t window)
{
    int32_t n = 0;
    while (n < reward_count && reward_peaks[n] < window)
        n++;
    if (was_triggered && n > 0 && reward_peaks[n - 1] > window - settings.slope.qrs_max)
        n--;
    for (; n < reward_count && reward_peaks[n] < window + settings.window; n++) {
        int32_t peak = reward_peaks[n];
        if (last_is_reward || peak > job.beats[job.count - 1] + settings.slope.refractory) {
            job.beats[job.count++] = peak;
            last_is_reward = 1;
        }
    }
}

const int32_t *hand_over(void)
{
    if (was_triggered && job.count > job.reported)
        last_is_reward = 0;
    /* The prior needs the last few beats. The rest have been reported, and make room. */
    int32_t kept = min(job.count, settings.slope.history + 1);
    for (int32_t k = 0; k < kept; k++)
        job.beats[k] = job.beats[job.count - kept + k];
    job.reported = job.count = kept;

    int32_t window = decided_window();
    if (window_length(window) == 0)
        return NULL;
    if (settings.design == DESIGN_BAYESLOPE || decided_in_error || next_in_error) {
        was_triggered = 1;
        return to_bayeslope(window);
    }
    to_reward(window);
    was_triggered = 0;
    return NULL;
}
