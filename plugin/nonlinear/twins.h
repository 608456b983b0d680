/* The nonlinear junction in a circuit, at each time that a simulator tries.
 *
 * Standing alone, it is the reduced diode. Otherwise it is that diode less a twin in the dark at
 * the same voltage, both without their depletion charge. So it gives exactly nothing without a
 * dose. */
#ifndef PHOTODMD_TWINS_H
#define PHOTODMD_TWINS_H

#include "plugin/model/instance.h"
#include "plugin/model/junction.h"
#include "plugin/nonlinear/bdf.h"
#include "plugin/nonlinear/diode_card.h"
#include "plugin/nonlinear/newton.h"

typedef struct {
    Solution trial, accepted;
    Content now, last, before;
} Body;

enum { OF_DELAYED, OF_STORED, OF_CHARGE, TRENDS };

typedef struct {
    double time, length;
    double voltage, dose; /* at which it was solved */
    double move;          /* of the voltage, from the iteration before */
    int turns;            /* how often that has changed its sign at this time */
    bool was_lit;         /* until then, the twins are one, and only the dark one is solved */
    Trend trends[TRENDS];
} TwinsPoint;

/* Currents are in A, and flow inside from cathode to anode. */
typedef struct {
    double current, prompt_current, delayed_current;
    double by_voltage, by_dose; /* the derivatives of `current`, at the trial point */
    double longest_step;

    InstanceSettings settings;
    Setting standalone;
    double amperes; /* for a unit of flux */
    Diode diode;
    TwinsPoint trial, accepted;
    Body lit, dark;
} Twins;

/* Setting it up again in the middle of a transient keeps its history. */
bool twins_setup(Twins *twins, const DiodeCard *card, const Reduction *reduction,
                 char fault[FAULT_SIZE]);

/* False if the simulator has to iterate on: the voltage was limited to that of the trial point, or
 * there is no solution there. */
bool twins_evaluate(Twins *twins, Bias bias);

/* What the derivatives by the voltage and by the dose at `omega` add to those at the operating
 * point. */
void twins_dynamic_gains(const Twins *twins, double omega, double complex gains[2]);

#endif
