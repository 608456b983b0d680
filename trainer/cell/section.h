/* A picture of a junction: the chance of collection on a cut through its middle, along x. */
#ifndef PHOTODMD_SECTION_H
#define PHOTODMD_SECTION_H

#include "base/plot/plot.h"
#include "trainer/device/device.h"

/* Lengths are in um, and heights are negative. The chance is NAN in the oxide. */
bool section_draw(Pool *pool, const Device *device, Image *image, Error *error);

#endif
