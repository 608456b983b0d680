/* The longest time step over which the circuit still sees the delayed current.
 *
 * The device is exact over any step, but the circuit only samples it. Joining the samples by
 * straight lines misses h^2 |I''| / 12 of the mean current, so we keep that to a fraction of the
 * current. I'' comes from the last three samples. Times are in s. */
#ifndef PHOTODMD_STEP_BOUND_H
#define PHOTODMD_STEP_BOUND_H

#include <math.h>

#define STEP_BOUND_TOLERANCE 4e-4

/* A tail below this fraction of its own peak no longer holds the step back. */
#define STEP_BOUND_NEGLIGIBLE 1e-4

/* ngspice keeps the whole circuit on backward Euler while the step may not grow by 5%. */
#define STEP_BOUND_GROWTH 1.1

/* ngspice gives up when it has to repeat a step below 1e-11 of its maximum step. No step shorter
 * than this, in s and as a fraction of the time, is ever sent back. */
#define STEP_BOUND_SHORTEST 1e-9

typedef struct {
    double current; /* the part that lags the dose */
    double slope;   /* of that current, over the step that led here */
    double length;  /* of that step */
    double peak;    /* of that current so far */
} StepSample;

/* Takes the sample `now`, a step of `length` after `last`, and returns the bound. `total` is the
 * size of the whole current. */
static inline double step_bound(const StepSample *last, StepSample *now, double time, double length,
                                double lagging, double total) {
    double size = fabs(lagging);
    double peak = size > last->peak ? size : last->peak;
    double slope = (lagging - last->current) * (1 / length);
    *now = (StepSample){lagging, slope, length, peak};

    /* The step that we want is sqrt(room / bend). ngspice at most doubles it anyway. */
    double bend = fabs(slope - last->slope); /* |I''| (length + last length) / 2 */
    double room =
        6 * STEP_BOUND_TOLERANCE * (total + STEP_BOUND_NEGLIGIBLE * peak) * (length + last->length);
    if (room >= 4 * length * length * bend)
        return INFINITY;

    double wanted = sqrt(room / bend);
    if (wanted >= STEP_BOUND_GROWTH * length)
        return wanted;
    if (wanted > length / 2 || length < STEP_BOUND_SHORTEST * (1 + time))
        return STEP_BOUND_GROWTH * length;
    return wanted > length / 8 ? wanted : length / 8; /* ngspice repeats the step */
}

#endif
