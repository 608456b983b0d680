/* Shots from the closed form, with noise. */
#ifndef PHOTODMD_SHOTS_H
#define PHOTODMD_SHOTS_H

#include "tests/support/devices.h"
#include "trainer/fit/shot.h"

/* A trapezoid of 1e9 rad/s and `count` even samples of the current from just before it to `stop`,
 * seen `delay` late. The noise is normal, as a fraction of the peak. */
Shot make_shot(const Device *device, double width, double stop, size_t count, double delay,
               double noise);

#endif
