/* What a board supplies, and the loop that it calls. */
#ifndef BOARD_H
#define BOARD_H

#include "detector.h"

/* Sleep until `wanted` samples are in `inbox`. Return fewer to end the recording. */
int32_t board_fill(int16_t *inbox, int32_t wanted);

/* Call bayeslope(task, relen), on whichever core suits. For a core with its own memory, copy
 * *task and task->end - task->first words of `relen` there, and *task back. */
void board_bayeslope(Job *task, const int32_t *relen);

/* A beat, as a sample number from 0. */
void board_beat(int32_t sample);

/* Detect beats until the recording ends. Call detector_start() first. */
void board_loop(void);

#endif
