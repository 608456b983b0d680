/* The bias law of the depletion width, W(V) / W0 = (1 - V/Vj)^grading. */
#ifndef PHOTODMD_DEPLETION_H
#define PHOTODMD_DEPLETION_H

#include <math.h>

/* The law has an infinite slope at Vj. Where 1 - V/Vj is below this knee, an exponential of the
 * same value and slope takes over, so the width stays positive and falls smoothly to 0. */
#define DEPLETION_KNEE 0.05

typedef struct {
    double ratio; /* W / W0 */
    double slope; /* d(ratio) / dV, in 1/V */
} Depletion;

/* `voltage` is anode minus cathode. */
static inline Depletion depletion_at(double voltage, double built_in_voltage, double grading) {
    double depth = 1 - voltage / built_in_voltage;
    double base = depth > DEPLETION_KNEE ? depth : DEPLETION_KNEE;
    double ratio = grading == 0.5 ? sqrt(base) : pow(base, grading);
    if (depth < DEPLETION_KNEE)
        ratio *= exp(grading * (depth / DEPLETION_KNEE - 1));
    return (Depletion){ratio, -grading * ratio / (base * built_in_voltage)};
}

#endif
