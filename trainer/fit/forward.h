/* The current that the device of a fit gives for a dose. */
#ifndef PHOTODMD_FORWARD_H
#define PHOTODMD_FORWARD_H

#include "trainer/fit/unknowns.h"

/* Starts out zeroed. It keeps the response of the device as it last was, since many unknowns leave
 * that as it is, and a solid one is dear. */
typedef struct {
    Pool pool;
    double values[DEVICE_KEY_COUNT];
    Transfer transfer;
} Forward;

/* `dose` is in rad(Si)/s. Writes the current at the times current->x into current->y. */
bool forward_current(Forward *forward, const Fit *fit, const Curve *dose, Curve *current,
                     Error *error);

/* The least relative change in an unknown that shows clearly above the error of that current. */
double forward_resolution(const Fit *fit);

#endif
