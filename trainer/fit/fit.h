/* Calibrates a device to measured shots, by Levenberg-Marquardt on its reference solution. */
#ifndef PHOTODMD_FIT_H
#define PHOTODMD_FIT_H

#include "trainer/fit/unknowns.h"

/* Updates the device, the shots and the unknowns. */
bool fit_solve(Pool *pool, Fit *fit, Error *error);

#endif
