/* Buffers are cut once, at the start, from one static array. Nothing is ever freed. */
#include "stages.h"

static int32_t *memory;
static int32_t size, needed; /* in words */

void arena_open(void *arena, int32_t bytes)
{
    memory = arena;
    size = bytes / 4;
    needed = 0;
}

void *arena_take(int32_t bytes)
{
    int32_t start = needed;
    needed += (bytes + 3) / 4;
    if (needed > size)
        return NULL;
    UNROLLED
    for (int32_t i = start; i < needed; i++)
        memory[i] = 0;
    return memory + start;
}

int32_t arena_needed(void) { return 4 * needed; }
