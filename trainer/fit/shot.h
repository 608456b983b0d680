/* A measured shot: the dose rate, and the current that it caused. */
#ifndef PHOTODMD_SHOT_H
#define PHOTODMD_SHOT_H

#include "trainer/base/curve.h"

typedef struct {
    const char *name;
    Curve dose;    /* in rad(Si)/s */
    Curve current; /* in A */

    /* The fit finds these. current(t) = model(t - delay) + offset, once it is the right way up. */
    bool inverted;
    double delay, offset;
    Curve fitted;
    double residual; /* root mean square, in A */
} Shot;

/* Turns the current the right way up, and makes times that are even but for rounding exactly so.
 * `has_offset` is whether the baseline may be other than 0. */
void shot_prepare(Shot *shot, bool has_offset);

/* The mean of the first few samples. */
double trace_baseline(const Curve *trace);

/* When the trace first gets halfway from `baseline` to its peak. */
double trace_half_rise(const Curve *trace, double baseline);

/* The standard deviation of the noise from one sample to the next, from second differences. */
double trace_noise(const Curve *trace);

/* Whether a noisy trace sits flat on its extreme, as it does where an instrument clips. */
bool trace_is_clipped(const Curve *trace);

#endif
