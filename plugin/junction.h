/* The irradiated junction: its photocurrent and derivatives at each time that a simulator tries.
 *
 * Currents are in A and flow inside the device from cathode to anode. The dose is in volts on the
 * dose pin, and times are in s. */
#ifndef PHOTODMD_JUNCTION_H
#define PHOTODMD_JUNCTION_H

#include "plugin/card.h"
#include "plugin/step_bound.h"

#include <stdatomic.h>

/* What the instances of one card share. */
typedef struct {
    Transfer delayed[SIDES];
    double direct; /* of both regions */

    /* All instances take the same step, so the first to reach it prepares it for the others. */
    _Atomic double step_length;
    atomic_bool preparing;
    RecurrenceStep steps[SIDES];

    Card card;
    Mode modes[SIDES][RECURRENCE_STATES];
} JunctionModel;

/* The junction at one time, for an area of 1. */
typedef struct {
    double time, dose;
    double delayed, delayed_slope; /* the current, and its derivative by the dose */
    StepSample sample;
} JunctionPoint;

typedef struct {
    double current, prompt_current, delayed_current;
    double by_voltage, by_dose; /* the derivatives of `current` */
    double longest_step;

    double scale;        /* area times multiplicity */
    double shift[SIDES]; /* of the poles, by a change of lifetime */
    unsigned trial;      /* which point and state are on trial; the others are committed */
    JunctionPoint points[2];
    double states[SIDES][2][RECURRENCE_STATES];

    Setting area, multiplicity, lifetime[SIDES];
} Junction;

/* Both check their parameters, and on failure say why in `fault`. Setting an instance up again in
 * the middle of a transient keeps its history. */
bool junction_model_setup(JunctionModel *model, char fault[FAULT_SIZE]);
bool junction_setup(Junction *junction, const JunctionModel *model, char fault[FAULT_SIZE]);

/* Updates the currents, derivatives and longest step. `voltage` is anode minus cathode.
 * Instances of one model may be evaluated in parallel, all at the same time. */
void junction_evaluate(Junction *junction, JunctionModel *model, double time, double voltage,
                       double dose);

/* What the derivative by the dose at `omega` (rad/s) adds to its value at the operating point. */
double complex junction_dynamic_gain(const Junction *junction, const JunctionModel *model,
                                     double omega);

/* The density of the shot noise at the operating point, in A^2/Hz. */
double junction_shot_noise(const Junction *junction);

#define ELEMENTARY_CHARGE 1.602176634e-19 /* C */

#endif
