/* Makes m multiply through every level of a hierarchy.
 *
 * By default, ngspice lets the m of an outer subcircuit replace those inside it. It multiplies them
 * only in its HSPICE mode, so a design with m in its hierarchy is listed once more in that mode.
 * In neither mode does m reach an OSDI device by itself. */
#ifndef PHOTODMD_MULTIPLICITY_H
#define PHOTODMD_MULTIPLICITY_H

#include "circuit/design/elements.h"
#include "circuit/ngspice/load.h"

/* Corrects each element's multiplicity, and notes where ngspice simulates another. */
bool multiplicity_resolve(Pool *pool, const Design *design, double timeout, Inventory *inventory,
                          Error *error);

#endif
