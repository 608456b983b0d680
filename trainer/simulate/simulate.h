/* The current and the carrier density of a device by itself, without a circuit. */
#ifndef PHOTODMD_SIMULATE_H
#define PHOTODMD_SIMULATE_H

#include "base/matrix.h"
#include "base/progress.h"
#include "trainer/simulate/source.h"

typedef enum { BY_DMD, BY_FEM, BY_CLOSED_FORM, BY_DRIFT_DIFFUSION, METHODS } Method;

extern const char *const METHOD_NAMES[METHODS];

typedef struct {
    Method method;
    double stop; /* the last time */
    double bias; /* anode minus cathode */
    bool with_density;
    double load;        /* in ohm, in series with the bias; for nonlinear methods */
    Progress *progress; /* may be NULL */
} SimulationSettings;

/* The excess density in a region, in cm-3. Its times are every `stride`-th of the currents'. */
typedef struct {
    double *positions;
    Matrix values; /* by position and time; empty if not wanted, or without that region */
} Density;

typedef struct {
    Curve total, prompt, delayed[SIDES]; /* in A, all at the same times */
    Curve voltage; /* anode minus cathode; empty unless the method is nonlinear */
    Density densities[SIDES];
    size_t stride;
    size_t states; /* of the DMD model */
} Simulation;

bool simulate(Pool *pool, const Device *device, const Source *source,
              const SimulationSettings *settings, Simulation *simulation, Error *error);

#endif
