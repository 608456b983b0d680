/* What flows between two nodes of a quasi-neutral layer, and the voltage that it takes. */
#ifndef PHOTODMD_TRANSPORT_H
#define PHOTODMD_TRANSPORT_H

#include "plugin/nonlinear/diode.h"

/* The unknowns of a cell: the densities at its ends, the current, and the depletion region's depth.
 */
enum { BY_INNER, BY_OUTER, BY_CURRENT, BY_DEPTH };

typedef struct {
    const Layer *layer;
    double neutral, saturated_speed; /* of its majority carriers */
    Dual inner, outer;               /* the densities, toward the junction and away from it */
    Dual flux, length;
} Stretch;

typedef struct {
    Dual minority; /* its flux toward the junction */
    Dual drop;     /* of the electrostatic potential, in kT/q */
    Dual swept; /* the part of that which the current makes, where few excess carriers are left */
} Transport;

Transport transport_over(const Stretch *stretch);

/* The voltage of a swept zone, from what Ohm's law gives it, with its derivative by each. */
Dual swept_voltage(const Diode *diode, Side side, Dual ohmic, Dual flux);

#endif
