/* A junction's way through a pulse, in steps that keep the error of its current in hand. Both
 * drift-diffusion and the reduced model take it. */
#ifndef PHOTODMD_MARCH_H
#define PHOTODMD_MARCH_H

#include "base/curve.h"
#include "plugin/model/card.h"
#include "plugin/nonlinear/bdf.h"
#include "plugin/nonlinear/stack.h"

/* It starts from the steady state in the dark, at the first value of the bias. */
typedef struct {
    Curve dose;  /* in volts, and 0 outside its points */
    Curve bias;  /* of the source, anode minus cathode; one point for a constant */
    double load; /* in ohm cm2 */
    double stop;
    double tolerance; /* of a step, relative to the current */
} Trial;

typedef struct {
    double time, voltage, dose;
    double length, previous; /* of this step, and of the one before */
    Bdf bdf;
} Step;

/* Fluxes from cathode to anode. */
typedef struct {
    double total, delayed[SIDES];
    double stored; /* the carriers in the junction, which may change much while a load holds the
                      current */
} Outcome;

typedef struct {
    void *context;
    bool (*attempt)(void *context, const Step *step,
                    Outcome *outcome); /* false if it does not converge */
    void (*accept)(void *context, const Step *step);
    double boost; /* its dose is this many times the trial's, and the currents are scaled back */
} Marcher;

/* A faint dose is solved as a stronger one, as far as the junction and its load stay linear: up to
 * a thousandth of the doping, and a millivolt. */
double trial_boost(const Stack *stack, const Trial *trial);

/* Currents are in A/cm2, and less what flowed in the dark at the start. */
typedef struct {
    Curve current;
    double *delayed[SIDES];
    double dark; /* that */
} Passage;

bool march(Pool *pool, const Marcher *marcher, const Trial *trial, Outcome dark, Passage *passage,
           Error *error);

/* What a test measures of a current. Recovery is the last time that it falls through half its peak.
 */
typedef struct {
    double peak, charge, recovery;
} Signature;

Signature signature_of(const Curve *current);

/* The largest relative difference among the three. */
double signature_error(Signature found, Signature reference);

#endif
