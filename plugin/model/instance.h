/* The parameters of an N line, which every kind of card takes. */
#ifndef PHOTODMD_INSTANCE_H
#define PHOTODMD_INSTANCE_H

#include "plugin/model/card.h"

typedef struct {
    Setting area, multiplicity, lifetime[SIDES];
    Setting temperature, temperature_rise; /* in degrees C */
    double circuit_temperature;            /* in K; the caller sets it */
} InstanceSettings;

/* Area times multiplicity. */
bool instance_scale(InstanceSettings *settings, double *scale, char fault[FAULT_SIZE]);

/* In K. It has to be from `coldest` to `hottest`. */
bool instance_temperature(const InstanceSettings *settings, double coldest, double hottest,
                          double *temperature, char fault[FAULT_SIZE]);

/* Checks a lifetime that is given. */
bool instance_check_lifetime(const InstanceSettings *settings, Side side, double shortest,
                             double longest, char fault[FAULT_SIZE]);

#endif
