/* A board whose samples come from vectors.h, and which checks the beats. Start yours from it. */
#include "board.h"
#include "vectors.h"

static int32_t arena[ARENA_BYTES / 4];
static const int32_t *expected; /* ends with -1 */
static int32_t played, wrong;

int32_t board_fill(int16_t *inbox, int32_t wanted)
{
    int32_t n = 0;
    while (n < wanted && played < ECG_SAMPLES)
        inbox[n++] = ECG_UV[played++];
    return n;
}

void board_bayeslope(Job *task, const int32_t *relen) { bayeslope(task, relen); }

void board_beat(int32_t sample)
{
    while (*expected >= 0 && *expected < sample)
        expected++, wrong++;
    if (*expected == sample)
        expected++;
    else
        wrong++;
}

/* How many beats one design missed or added, or -1 if the detector did not start. */
int32_t self_test(int32_t design)
{
    Settings chosen = PAPER_SETTINGS;
    chosen.design = design;
    int32_t needed = detector_start(&chosen, arena, ARENA_BYTES);
    if (needed < 0 || needed > ARENA_BYTES)
        return -1;
    expected = EXPECTED_BEATS[design];
    played = wrong = 0;
    board_loop();
    while (*expected >= 0)
        expected++, wrong++;
    return wrong;
}

#if __STDC_HOSTED__
#include <stdio.h>

int main(void)
{
    const char *names[] = {"REWARD", "BayeSlope", "adaptive"};
    int failed = 0;
    for (int32_t design = DESIGN_REWARD; design <= DESIGN_ADAPTIVE; design++) {
        int32_t differences = self_test(design);
        printf("%s: %s (%d)\n", names[design], differences ? "FAILED" : "passed", (int)differences);
        failed |= differences != 0;
    }
    return failed;
}
#endif
