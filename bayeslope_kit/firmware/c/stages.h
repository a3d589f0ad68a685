/* What the stages share with one another. */
#ifndef STAGES_H
#define STAGES_H

#include "detector.h"
#include "replaceable.h"

#define INLINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(!!(condition), 0) /* a branch not taken is cheaper */

/* A taken branch costs three cycles, so the careful builds go round their loops less often. */
#ifdef BUILD_PLAIN
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 4")
#endif

INLINE int32_t min(int32_t a, int32_t b) { return a < b ? a : b; }
INLINE int32_t max(int32_t a, int32_t b) { return a > b ? a : b; }
INLINE int32_t clamp(int32_t x, int32_t low, int32_t high) { return min(max(x, low), high); }
INLINE int32_t magnitude(int32_t x) { return x < 0 ? -x : x; }

/* arena.c */
void arena_open(void *arena, int32_t bytes);
void *arena_take(int32_t bytes); /* zeroed, or NULL if the arena is full */
int32_t arena_needed(void);

/* stream.c. A window is known by its first sample. */
extern Settings settings;
extern int32_t newest_window;            /* negative while the filters are still filling */
extern int32_t recording_length;         /* INT32_MAX until the recording has ended */
int32_t window_length(int32_t window);   /* 0 outside the recording */
int32_t decided_window(void);            /* the one whose beats can now be reported */
int32_t *relen_of(int32_t window);       /* with a margin of its neighbours on either side */

/* BayeSlope climbs back from where a QRS opened, and finishes one that is open at the end. */
INLINE int32_t margin_before(const SlopeSettings *s) { return s->refractory / 4 + 1; }
INLINE int32_t margin_after(const SlopeSettings *s) { return s->qrs_max + 2; }

/* filter.c */
void filter_start(int32_t reach);

/* reward.c */
extern int32_t *reward_peaks; /* those of the windows in hand, and two before them */
extern int32_t reward_count;
void reward_start(void);

/* hand_over.c */
void hand_over_start(void);

#endif
