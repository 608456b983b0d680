/* Solves the equations of a reduced junction, in time proportional to its nodes. */
#ifndef PHOTODMD_NEWTON_H
#define PHOTODMD_NEWTON_H

#include "plugin/nonlinear/equations.h"

#include <complex.h>

/* A state that solves them, and how it moves with what drives it. */
typedef struct {
    DiodeState state;
    double flux_by_voltage, flux_by_dose;
    double junction_by_voltage; /* the share of a change in voltage that reaches the junction */
    double delayed[SIDES];
} Solution;

/* Starts from the solution's state. False if it does not converge, which leaves that state of no
 * use. */
bool diode_solve(const Diode *diode, const Moment *moment, Solution *solution);

/* The same for the steady state, from any state of use. If need be, it lets time pass to get there.
 */
bool diode_settle(const Diode *diode, double voltage, double dose, Solution *solution);

/* The derivatives of the flux by the voltage and the dose at `omega`, around a steady state. */
void diode_admittances(const Diode *diode, double voltage, double dose, const DiodeState *steady,
                       double omega, double complex admittances[2]);

/* history = weight_a a + weight_b b. */
void content_mix(double weight_a, const Content *a, double weight_b, const Content *b,
                 Content *history);

#endif
