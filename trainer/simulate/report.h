/* A simulation as tables and as a plot. */
#ifndef PHOTODMD_SIMULATE_REPORT_H
#define PHOTODMD_SIMULATE_REPORT_H

#include "trainer/simulate/simulate.h"

#include <stdio.h>

void currents_csv(FILE *stream, const Simulation *simulation);

/* One row for each time and depth. */
void currents_density_csv(FILE *stream, const Device *device, const Simulation *simulation);

/* The pulse, which ends at `pulse_end`, and then its whole tail on a logarithmic axis. */
bool currents_plot(FILE *stream, const char *title, const Simulation *simulation, double pulse_end,
                   Error *error);

#endif
