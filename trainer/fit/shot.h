/* A measured shot: the dose rate, and the current that it caused. */
#ifndef PHOTODMD_SHOT_H
#define PHOTODMD_SHOT_H

#include "base/curve.h"

typedef struct {
    const char *name;
    Curve dose;    /* in rad(Si)/s */
    Curve current; /* in A */

    /* The fit finds these. current(t) = model(t - delay) + offset, once it is the right way up. */
    bool inverted;
    double baseline; /* a first guess at the offset */
    double delay, offset;
    Curve fitted;
    double residual; /* root mean square, in A */
    double noise;    /* the part of that which looks like noise */
} Shot;

/* Makes times that are even but for rounding exactly so. */
void shot_even_out(Shot *shot);

/* Whether the trace starts within the pulse, given in `fitted` a guess without any delay. If it may
 * have one, the trace has to look like that guess. */
bool shot_starts_lit(const Shot *shot, bool may_be_delayed);

/* The level of the current in the dark, given the same guess. */
double shot_baseline(const Shot *shot, bool starts_lit);

/* Turns the current and its baseline the right way up. */
void shot_orient(Shot *shot);

/* Whether the fit leaves much more than noise. */
bool shot_is_misfit(const Shot *shot);

/* The mean of the first few samples. */
double trace_baseline(const Curve *trace);

/* When the trace first gets halfway from `baseline` to its peak. */
double trace_half_rise(const Curve *trace, double baseline);

/* The standard deviation of the noise from one sample to the next, from second differences. */
double trace_noise(const Curve *trace);

/* Whether a noisy trace sits flat on its extreme, as it does where an instrument clips. */
bool trace_is_clipped(const Curve *trace);

#endif
