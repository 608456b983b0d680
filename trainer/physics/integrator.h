/* Stiffly stable, error-controlled time integration of the finite elements. */
#ifndef PHOTODMD_INTEGRATOR_H
#define PHOTODMD_INTEGRATOR_H

#include "trainer/physics/fem.h"

enum { INTEGRATOR_STAGES = 5 };

typedef struct {
    double *density; /* u, at every node; starts at 0 */
    double *rate;    /* du/dt at the end of the last advance */

    const Fem *fem;
    double tolerance, next_length, factored_length;
    double peak; /* of the density so far */
    TridiagonalLu lu;
    double *stages[INTEGRATOR_STAGES], *work, *increment;
} Integrator;

/* `tolerance` bounds the relative error of each step. */
bool integrator_start(Pool *pool, const Fem *fem, double tolerance, Integrator *integrator,
                      Error *error);

/* Advances by `duration` while the load goes linearly from `first` to `last`. */
bool integrator_advance(Integrator *integrator, double duration, const double *first,
                        const double *last, Error *error);

/* Writes u(t + length) - u(t) under a constant load, from one step, without advancing. No digits
 * are lost to the subtraction, however short the step. */
bool integrator_peek(Integrator *integrator, double length, const double *load, double *increment,
                     Error *error);

#endif
