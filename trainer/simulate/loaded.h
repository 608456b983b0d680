/* A whole diode behind a bias and a load: by drift-diffusion, or by its nonlinear model. */
#ifndef PHOTODMD_LOADED_H
#define PHOTODMD_LOADED_H

#include "base/progress.h"
#include "trainer/simulate/simulate.h"

#include <stdio.h>

/* Whether the settings ask for that. */
bool simulation_is_loaded(const Device *device, Method method);

/* `dose` is in volts. Drift-diffusion writes its densities and potential to `profiles`, unless that
 * is NULL. Currents are less what flows in the dark. */
bool simulate_loaded(Pool *pool, const Device *device, const Curve *dose,
                     const SimulationSettings *settings, FILE *profiles, Simulation *simulation,
                     Error *error);

#endif
