/* REWARD: two thresholds for each window, and a width rule against T waves. */
#include "stages.h"

int32_t *reward_peaks, reward_count;

static struct {
    int32_t side; /* 0 while no peak is open; -1 if it points down */
    int32_t opened, top, height;
} peak;
static int32_t last_width;

void reward_start(void)
{
    reward_peaks = arena_take(4 * (3 * settings.window / settings.same_beat + 8));
    reward_count = peak.side = 0;
}

/* Of two close peaks, the much wider is taken for a T wave. */
static void width_rule(int32_t position, int32_t width)
{
    int32_t distance = reward_count ? position - reward_peaks[reward_count - 1] : INT32_MAX;
    if (distance < max(settings.t_wave, settings.same_beat)) {
        int64_t earlier = (int64_t)last_width * WHOLE;
        if (earlier >= (int64_t)width * settings.wide_ratio)
            reward_count--;
        else if (earlier <= (int64_t)width * settings.narrow_ratio || distance < settings.same_beat)
            return;
    }
    reward_peaks[reward_count++] = position;
    last_width = width;
}

static void close_peak(int32_t now)
{
    width_rule(peak.top, now - peak.opened);
    peak.side = 0;
}

static int32_t share(int32_t of, int32_t part) { return (int32_t)((int64_t)of * part / WHOLE); }

/* A peak opens on reaching the upper threshold and closes on falling to the lower one. */
INLINE void hysteresis(int32_t side, const int32_t *x, int32_t n, int32_t mean, int32_t height)
{
    int32_t upper = max(side * mean + share(height, settings.upper_share), 1);
    int32_t lower = side * mean + share(height, settings.lower_share);
    int32_t i = 0;
    if (peak.side == -side)
        close_peak(newest_window + i++);
    for (; i < n; i++) {
        if (!peak.side) {
            UNROLLED
            for (; i < n; i++)
                if (RARELY(side * x[i] >= upper))
                    break;
            if (i == n)
                return;
            peak.side = side;
            peak.opened = peak.top = newest_window + i;
            peak.height = side * x[i];
        } else if (side * x[i] <= lower) {
            close_peak(newest_window + i);
        } else if (side * x[i] > peak.height) {
            peak.top = newest_window + i;
            peak.height = side * x[i];
        }
    }
}

/* Drop the peaks that have been reported, except the two that the next RR ratio needs. */
static void forget_before(int32_t sample)
{
    int32_t old = 0;
    while (old + 2 < reward_count && reward_peaks[old + 2] < sample)
        old++;
    reward_count -= old;
    for (int32_t k = 0; k < reward_count; k++)
        reward_peaks[k] = reward_peaks[k + old];
}

void reward_window(void)
{
    int32_t n = window_length(newest_window);
    if (n == 0 || settings.design == DESIGN_BAYESLOPE)
        return;
    forget_before(decided_window());

    const int32_t *x = relen_of(newest_window);
    int32_t sum = 0, highest = x[0];
    UNROLLED
    for (int32_t i = 0; i < n; i++) {
        sum += x[i];
        if (RARELY(x[i] > highest))
            highest = x[i];
    }
    int32_t mean = sum / n, lowest = mean;
    if (settings.mirror_ratio)
        for (int32_t i = 0; i < n; i++)
            lowest = min(lowest, x[i]);
    if (highest - mean < share(mean - lowest, settings.mirror_ratio))
        hysteresis(-1, x, n, mean, mean - lowest);
    else
        hysteresis(1, x, n, mean, highest - mean);
}
