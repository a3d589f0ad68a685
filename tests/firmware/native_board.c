/* A board for tests. Standard input holds a count of repeats, the settings and the samples.
 * It stands in for arena.c too, so that the address sanitizer sees the end of every buffer. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "board.h"
#include "stages.h"

static void *buffers[16];
static int taken;
static int16_t samples[1 << 20];
static size_t count, played, total;

void arena_open(void *arena, int32_t bytes) { (void)arena, (void)bytes; }
void *arena_take(int32_t bytes) { return buffers[taken++] = calloc(1, (size_t)bytes); }
int32_t arena_needed(void) { return 0; }

int32_t board_fill(int16_t *inbox, int32_t wanted)
{
    int32_t n = 0;
    while (n < wanted && played < total)
        inbox[n++] = samples[played++ % count];
    return n;
}

/* As a cluster would see it: nothing but the job, and the samples that the job names. */
void board_bayeslope(Job *task, const int32_t *relen)
{
    size_t bytes = 4 * (size_t)(task->end - task->first);
    int32_t *copy = memcpy(malloc(bytes), relen, bytes);
    bayeslope(task, copy);
    free(copy);
}

void board_beat(int32_t sample) { printf("%d\n", (int)sample); }

int main(void)
{
    int32_t repeats;
    Settings wanted;
    if (!fread(&repeats, 4, 1, stdin) || !fread(&wanted, sizeof wanted, 1, stdin))
        return 2;
    count = fread(samples, 2, sizeof samples / 2, stdin);
    total = count * (size_t)repeats;
    if (detector_start(&wanted, NULL, 0) < 0)
        return 3;
    board_loop();
    while (taken)
        free(buffers[--taken]);
    return 0;
}
