/* Streaming: the buffers, and which samples each of them holds.
 *
 * The filter and Rel-En both look ahead, so each runs behind what feeds it:
 *
 *     raw       ......................[ 2 * reach kept | inbox        ]
 *     filtered  ..........[ 2 * half kept | new          ]   reach behind the inbox
 *     Rel-En    [ older windows   | newest window ]          half behind that
 */
#include "stages.h"

#define LAST_SAMPLE 2000000000 /* 92 days: stop before a sample's number overflows */

Settings settings;
int32_t newest_window, recording_length;

static int16_t *raw, *filtered;
static int32_t *relen[3];
static int32_t reach, half; /* how far the filter and Rel-En look ahead */
static int32_t lag;         /* windows from the newest back to the one that can be decided */
static int32_t arrived;     /* samples that have been through the inbox */
static int32_t block;       /* how many of them came last time */

static int within(int32_t x, int32_t low, int32_t high) { return low <= x && x <= high; }
static int odd_up_to(int32_t x, int32_t high) { return within(x, 1, high) && x % 2; }

/* Outside these limits an array could overrun, or a sum overflow. */
static int in_range(const Settings *s)
{
    const SlopeSettings *b = &s->slope;
    for (int k = 0; k < MAX_ELEMENT; k++)
        if (!within(s->element[k], 0, 500))
            return 0;
    return within(s->design, DESIGN_REWARD, DESIGN_ADAPTIVE) && within(s->window, 250, 1000)
        && odd_up_to(s->opening, 255) && odd_up_to(s->closing, 255)
        && odd_up_to(s->element_width, MAX_ELEMENT)
        && odd_up_to(s->long_width, 1023) && odd_up_to(s->short_width, s->long_width)
        && within(s->upper_share, 0, WHOLE) && within(s->lower_share, 0, s->upper_share)
        && within(s->same_beat, 25, 250) && within(s->t_wave, 0, 250)
        && within(s->start_share, 0, WHOLE / 2) && within(b->start_low, 0, 1 << 16)
        && within(b->start_mu, 0, 1000) && within(b->start_variance, 256, 1 << 22)
        && within(b->max_variance, 256, 1 << 22) && within(b->min_variance, 256, b->max_variance)
        && within(b->history, 1, MAX_HISTORY) && within(b->refractory, 36, 250)
        && within(b->quiet, 1, 250) && within(b->qrs_max, 1, MAX_QRS);
}

int32_t detector_start(const Settings *wanted, void *arena, int32_t arena_bytes)
{
    raw = NULL;
    if (!in_range(wanted))
        return -1;
    settings = *wanted;
    reach = (settings.opening - 1) + (settings.closing - 1) + (settings.element_width - 1);
    half = settings.long_width / 2;
    lag = settings.design == DESIGN_ADAPTIVE ? 2 : 1;
    arrived = block = 0;
    newest_window = -(reach + half);
    recording_length = INT32_MAX;

    int32_t margins = margin_before(&settings.slope) + margin_after(&settings.slope);
    arena_open(arena, arena_bytes);
    filter_start(reach);
    reward_start();
    hand_over_start();
    for (int k = 0; k <= lag; k++)
        relen[k] = arena_take(4 * (settings.window + margins));
    filtered = arena_take(2 * (2 * half + settings.window));
    raw = arena_take(2 * (2 * reach + settings.window)); /* last: NULL unless everything fitted */
    return arena_needed();
}

int32_t window_length(int32_t window)
{
    return window < 0 ? 0 : clamp(recording_length - window, 0, settings.window);
}

int32_t decided_window(void) { return newest_window - lag * settings.window; }

int32_t *relen_of(int32_t window)
{
    return relen[window / settings.window % (lag + 1)] + margin_before(&settings.slope);
}

int32_t detector_wanted(void)
{
    if (!raw || decided_window() + settings.window >= recording_length)
        return 0;
    /* The first block is cut short, so that every later one completes a window of Rel-En. */
    return arrived ? settings.window : (reach + half - 1) % settings.window + 1;
}

int16_t *detector_inbox(void) { return raw + 2 * reach; }

static void fill(int16_t *x, int32_t from, int32_t to, int16_t value)
{
    UNROLLED
    for (int32_t i = from; i < to; i++)
        x[i] = value;
}

/* Move the end of a buffer to its start, where the next block will look back at it. */
static void keep(int16_t *x, int32_t kept)
{
    const int16_t *last = x + block;
    UNROLLED
    for (int32_t i = 0; i < kept; i++)
        x[i] = last[i];
}

void filter_window(int32_t received)
{
    block = detector_wanted();
    int ended = recording_length != INT32_MAX || arrived > LAST_SAMPLE;
    received = ended ? 0 : clamp(received, 0, block);
    if (received < block)
        recording_length = min(recording_length, arrived + received);

    /* Beyond the recording's ends the raw signal holds its value, and the filtered one is 0. */
    int16_t *inbox = detector_inbox();
    if (arrived == 0)
        fill(raw, 0, 2 * reach, inbox[0]);
    if (reach > 0)
        fill(inbox, received, block, inbox[received - 1]);
    int32_t first = arrived - reach; /* the sample that the filter gives next */
    int32_t from = clamp(-first, 0, block);
    int32_t to = max(min(first + block, recording_length) - first, from);
    int16_t *out = filtered + 2 * half;
    if (to > from)
        filter(raw + from, out + from, to - from, reach);
    fill(out, 0, from, 0);
    fill(out, to, block, 0);
    keep(raw, 2 * reach);

    newest_window = first - half;
    arrived += block;
}

static void copy(int32_t *to, const int32_t *from, int32_t n)
{
    UNROLLED
    for (int32_t i = 0; i < n; i++)
        to[i] = from[i];
}

void relen_window(void)
{
    int32_t n = window_length(newest_window);
    if (n > 0) {
        int32_t *out = relen_of(newest_window);
        relative_energy(filtered, out, n, settings.short_width, settings.long_width);
        if (newest_window > 0 && settings.design != DESIGN_REWARD) {
            /* Windows take turns in their buffers, so only the margins are ever copied. */
            int32_t *seam = relen_of(newest_window - settings.window) + settings.window;
            int32_t before = margin_before(&settings.slope);
            copy(out - before, seam - before, before);
            copy(seam, out, margin_after(&settings.slope));
        }
    }
    keep(filtered, 2 * half);
}
