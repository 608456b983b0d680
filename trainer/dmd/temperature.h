/* Learns how a model of silicon follows the temperature, and measures the range in which it does.
 */
#ifndef PHOTODMD_TEMPERATURE_H
#define PHOTODMD_TEMPERATURE_H

#include "trainer/dmd/model.h"

/* Within that range, following adds at most this error to the model's own. */
#define THERMAL_ERROR 0.007

/* `coarse` is the flux of a solid region by elements of COARSE_DEGREE. */
bool temperature_laws_learn(const Transfer *coarse, Model *model, Error *error);

#endif
