/* The depletion region of a reduced junction. Derivatives are BY_VOLTAGE and BY_FLUX. */
#ifndef PHOTODMD_BARRIER_H
#define PHOTODMD_BARRIER_H

#include "plugin/nonlinear/diode.h"

typedef struct {
    Dual depths[SIDES];
    Dual edge_densities[SIDES];
    Dual charge;
    Dual transit_time;
    Dual generated; /* in the dark, less what recombines */
} Barrier;

Barrier barrier_at(const Diode *diode, double voltage, double flux);

/* The excess density that gives u (neutral + u) = `product`. */
static inline Dual density_for(double neutral, Dual product) {
    const double root = sqrt(fmax(neutral * neutral + 4 * product.value, neutral * neutral / 16));
    return chain(2 * product.value / (neutral + root), 1 / root, product);
}

#endif
