/* Tells the steps of a transient from those of optran, which seeks an operating point.
 *
 * optran has the flags of a transient, but does not set the time. That stays where the analysis
 * before left it: at 0, at the end of a transient, or at the last value of a sweep, of either sign.
 * What gives optran away is that it goes on to a second step at the time of its first. ngspice
 * turns to another array of states for each step, so that shows in their address.
 *
 * Only its first step, a ten-thousandth of the whole at most, may thus pass for a transient's. */
#ifndef PHOTODMD_CLOCK_H
#define PHOTODMD_CLOCK_H

#include "plugin/osdi/abi.h"

#include <stdatomic.h>

/* Instances that are evaluated in parallel may share one, since they all store the same values. */
typedef struct {
    _Atomic double first_time;            /* of the first step */
    _Atomic(const double *) first_states; /* NULL once a second step has come at that time */
} Clock;

/* The time of the transient, or 0 where the steady state is wanted. */
static inline double clock_read(Clock *clock, const OsdiEvaluation *at) {
    const double first_time = atomic_load_explicit(&clock->first_time, memory_order_relaxed);
    if (__builtin_expect(at->time > first_time && !(at->flags & OSDI_FIRST_STEP), true))
        return at->time;
    if (at->time <= 0) {
        atomic_store_explicit(&clock->first_time, 0, memory_order_relaxed);
        return 0;
    }
    if (at->flags & OSDI_FIRST_STEP) {
        atomic_store_explicit(&clock->first_time, at->time, memory_order_relaxed);
        atomic_store_explicit(&clock->first_states, at->states[0], memory_order_relaxed);
    } else if (at->time == first_time &&
               at->states[0] != atomic_load_explicit(&clock->first_states, memory_order_relaxed)) {
        atomic_store_explicit(&clock->first_states, NULL, memory_order_relaxed);
        return 0;
    }
    return at->time;
}

#endif
