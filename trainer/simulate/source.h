/* Generation over depth and time, as a sum of terms shape(depth) * waveform(time). */
#ifndef PHOTODMD_SOURCE_H
#define PHOTODMD_SOURCE_H

#include "trainer/device/device.h"

/* Waveforms are in volts on the dose pin, share their times, and are 0 outside them. */
typedef struct {
    Shapes shapes;
    Curve *waveforms;
} Source;

/* One term: the device's own profile, driven by a dose rate in rad(Si)/s. */
bool source_from_pulse(Pool *pool, const Device *device, Curve dose_rate, Source *source,
                       Error *error);

/* Reads a table of time, depth and dose rate or generation rate, on a full grid. Its shapes span
 * the profile at every time to a relative `accuracy`. */
bool source_read(Pool *pool, const Device *device, const char *path, double accuracy,
                 Source *source, Error *error);

#endif
