/* The best solution that there is of a device: the closed form, or for a solid region its elements.
 */
#ifndef PHOTODMD_REFERENCE_H
#define PHOTODMD_REFERENCE_H

#include "trainer/cell/collection.h"

/* One region's flux, as a collected depth. `accuracy` is for the closed form, and `degree` for
 * elements. */
typedef struct {
    double shortest_time, accuracy;
    size_t degree;
} Fidelity;

bool reference_region(Pool *pool, const Device *device, Side side, Fidelity fidelity,
                      Transfer *flux, Error *error);

/* The whole device at zero bias, in A for 1 V on the dose pin. */
bool reference_device(Pool *pool, const Device *device, double shortest_time, Transfer *transfer,
                      Error *error);

#endif
