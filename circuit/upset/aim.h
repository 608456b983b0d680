/* The rate to try next, so that few runs close in on a threshold. */
#ifndef PHOTODMD_AIM_H
#define PHOTODMD_AIM_H

#include "circuit/upset/passes.h"

static const double PRECISION = 1.01;

/* The caller sets the first group, and zeroes the rest. */
typedef struct {
    double lowest, highest;
    double hint;   /* the threshold of a like case; 0 for none */
    bool by_reach; /* what is judged jumps at the threshold, which often lies where a watch first
                      reaches a limit */

    double gaps[2]; /* the logarithms of the bracket's width, at the last two tries */
} Aim;

/* `fails` is the lowest rate that does, or INFINITY. `failure` is its judgement, or NULL if that
 * tells nothing of its margin. Gives 0 once the bracket is closed. */
double aim_next(Aim *aim, const Passes *passes, double fails, const Judgement *failure);

/* A rate below all passes, if the lowest is too near failure to vouch for those; otherwise 0. */
double aim_below(const Aim *aim, const Passes *passes);

#endif
