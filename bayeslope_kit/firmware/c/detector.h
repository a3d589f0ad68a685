/* Adaptive R-peak detection, window by window: all that a board needs to know.
 *
 * Samples are whole microvolts at 250 Hz, and every time is a number of samples.
 * Compile with one of -DBUILD_PLAIN, -DBUILD_TUNED and -DBUILD_INTEGER.
 */
#ifndef DETECTOR_H
#define DETECTOR_H

#include <stddef.h>
#include <stdint.h>

#if defined(BUILD_PLAIN) + defined(BUILD_TUNED) + defined(BUILD_INTEGER) != 1
#error "Define one of BUILD_PLAIN, BUILD_TUNED and BUILD_INTEGER."
#endif

enum { DESIGN_REWARD, DESIGN_BAYESLOPE, DESIGN_ADAPTIVE };

#define WHOLE 10000    /* shares and ratios are in ten-thousandths: 0.65 is 6500 */
#define RELEN_UV 16    /* Rel-En counts sixteenths of a microvolt; whole ones move beats */
#define MAX_ELEMENT 25 /* samples in the noise element */
#define MAX_QRS 60
#define MAX_HISTORY 12 /* RR intervals that the prior remembers */
#define MAX_BEATS 64   /* those remembered, and one window's */
#define MAX_MARGINS 125 /* samples of Rel-En that a job holds beyond its window */

typedef struct {
    int32_t start_low;      /* the first low centroid, in Rel-En's unit */
    int32_t start_mu;       /* the first expected RR interval */
    int32_t start_variance; /* the prior's sigma squared, times 256 */
    int32_t min_variance;
    int32_t max_variance;
    int32_t history;
    int32_t use_prior;
    int32_t use_sigmoid;
    int32_t refractory;
    int32_t quiet;
    int32_t qrs_max;
    int32_t overflow; /* integer build: update the centroids in the way that overflows */
} SlopeSettings;

typedef struct {
    int32_t design;
    int32_t window;
    int32_t opening; /* the five widths are odd, so that each has a middle */
    int32_t closing;
    int32_t element_width;
    int32_t short_width;
    int32_t long_width;
    int32_t element[MAX_ELEMENT]; /* symmetric, and 0 at its ends */
    int32_t upper_share;
    int32_t lower_share;
    int32_t mirror_ratio; /* 0 never mirrors the thresholds */
    int32_t t_wave;
    int32_t same_beat;
    int32_t narrow_ratio;
    int32_t wide_ratio;
    int32_t tail_low;
    int32_t tail_high;
    int32_t start_share; /* of the first slopes, that lie above the first high centroid */
    SlopeSettings slope;
} Settings;

#ifdef BUILD_INTEGER
typedef int32_t slope_t; /* microvolts a sample: 1 sign bit, 15 integer bits, 16 fraction bits */
#else
typedef float slope_t;
#endif

enum { MEAN, COUNT, REST, CENTROID_WORDS };

/* All that BayeSlope knows. It has no pointers, so a DMA can carry it to the cluster and back. */
typedef struct {
    int32_t reported; /* beats[reported] to beats[count - 1] are new */
    int32_t count;
    int32_t beats[MAX_BEATS];
    int32_t first; /* the Rel-En that comes with the job is of samples first to end - 1 */
    int32_t end;
    int32_t start; /* the samples to search; BayeSlope leaves start at the next one to read */
    int32_t stop;
    int32_t start_high; /* the first high centroid, in Rel-En's unit */
    int32_t started;
    slope_t high[CENTROID_WORDS];
    slope_t low[CENTROID_WORDS];
    SlopeSettings settings;
} Job;

extern Job job;

/* Start, or start again. Every buffer is cut from `arena`, a static array aligned to 4 bytes.
 * Returns the bytes that these settings need, or -1 if one of them is out of range.
 * The detector has started only if that is from 0 to `arena_bytes`. */
int32_t detector_start(const Settings *wanted, void *arena, int32_t arena_bytes);

/* How many samples to put in the inbox next. 0 once every beat has been reported. */
int32_t detector_wanted(void);
int16_t *detector_inbox(void);

/* The fabric controller's stages. Call all five, in this order, each time the inbox is filled. */
void filter_window(int32_t received); /* fewer samples than wanted end the recording */
void relen_window(void);
void reward_window(void);
int32_t test_window(void);      /* whether the window before the newest is in error */
const int32_t *hand_over(void); /* Rel-En to run bayeslope() on, or NULL if it may sleep */

/* The cluster's stage. Whether or not it ran, `job` then holds the new beats. */
void bayeslope(Job *task, const int32_t *relen);

#endif
