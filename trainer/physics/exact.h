/* The closed-form solution of the ambipolar diffusion equation. It shares nothing with the finite
 * elements or the DMD, and so checks both.
 *
 * The input is the amplitude of the generation, whose shape is `profile`. */
#ifndef PHOTODMD_EXACT_H
#define PHOTODMD_EXACT_H

#include "trainer/device/device.h"

/* Where a position is asked for, this one means the flux D u'(0) instead of a density. */
#define AT_JUNCTION (-1.0)

/* An accuracy past any that a model or a measurement has. */
#define EXACT_ACCURACY 1e-9

/* The transfer function from the input to the flux or to the density at `position`. */
double complex exact_laplace(const Region *region, const Profile *profile, double position,
                             double complex s);

/* The same function as a sum of a few hundred modes, which the recurrence can run for any input.
 * It holds to about `accuracy`, relative to the peak, for input that changes over `shortest_time`
 * or longer. */
bool exact_transfer(Pool *pool, const Region *region, const Profile *profile, double position,
                    double shortest_time, double accuracy, Transfer *transfer, Error *error);

#endif
