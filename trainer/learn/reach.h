/* Which pulses a record can vouch for. */
#ifndef PHOTODMD_REACH_H
#define PHOTODMD_REACH_H

#include "trainer/learn/projection.h"

enum { REACH_DECADES = 8, REACH_WIDTHS = 6 * REACH_DECADES + 1 };

typedef struct {
    double widths[REACH_WIDTHS]; /* ascending */
    double errors[REACH_WIDTHS]; /* a bound, at three standard errors, as a fraction of the peak */
    const Shot *longest;         /* the shot that follows the current furthest */
    double horizon;              /* how far, from the start of its dose */
    double end_level;            /* its current there, as a fraction of its peak */
    bool is_cut_short;
    bool droops; /* the current falls back while the dose lasts, as behind AC coupling */
} Reach;

typedef struct {
    double shortest, longest; /* both 0 if there is none */
} WidthRange;

bool reach_measure(const Evidence *evidence, const Candidate *model, Reach *reach, Error *error);

/* The unbroken range of widths around the best one whose errors are within the tolerance. */
WidthRange reach_within(const Reach *reach, double tolerance);

#endif
