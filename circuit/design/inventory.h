/* Has ngspice flatten a design, and finds its semiconductor elements in that listing. */
#ifndef PHOTODMD_INVENTORY_H
#define PHOTODMD_INVENTORY_H

#include "circuit/design/elements.h"
#include "circuit/ngspice/load.h"

/* `netlist` is the text from which the design is loaded. */
bool inventory_take(Pool *pool, const Design *design, const Netlist *netlist, double timeout,
                    Inventory *inventory, Error *error);

#endif
