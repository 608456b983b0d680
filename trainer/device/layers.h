/* A device as the layers that drift-diffusion, and the nonlinear model, take. */
#ifndef PHOTODMD_LAYERS_H
#define PHOTODMD_LAYERS_H

#include "plugin/nonlinear/stack.h"
#include "trainer/device/device.h"

#define NONLINEAR_TOLERANCE 0.05 /* the default */

/* Whether they can take it. The message completes a sentence that starts with their name. */
bool device_check_layers(const Device *device, Error *error);

/* Whether the linear equation can. */
bool device_check_linear(const Device *device, Error *error);

Stack device_stack(const Device *device);

/* About the capacitance at zero bias, in F/cm2. */
double stack_capacitance(const Stack *stack);

/* About how long the current takes to die down after a pulse, through a load in ohm cm2. */
double stack_settling_time(const Stack *stack, double load);

#endif
