/* The paper's design, a turn for each window. */
#include "board.h"

void board_loop(void)
{
    for (int32_t wanted; (wanted = detector_wanted()) > 0;) {
        filter_window(board_fill(detector_inbox(), wanted));
        relen_window();
        reward_window();
        test_window();
        const int32_t *relen = hand_over();
        if (relen)
            board_bayeslope(&job, relen);
        for (int32_t k = job.reported; k < job.count; k++)
            board_beat(job.beats[k]);
    }
}
