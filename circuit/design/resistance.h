/* The resistances that a model puts between an element's pins and its junctions. */
#ifndef PHOTODMD_RESISTANCE_H
#define PHOTODMD_RESISTANCE_H

#include "circuit/design/elements.h"

/* In ohm, at the circuit's temperature and with area and m; 0 for none. A resistance that falls
 * with the current, as rb does toward rbm, counts at its largest. Those of OSDI models are unknown.
 */
double resistance_at(const Inventory *inventory, const Element *element, const Kind *kind,
                     size_t pin);

/* Whether two pins of a bipolar have a resistance between them and their junction. Its current then
 * moves the transistor even if the pins are on one node. */
bool resistance_parts(const Inventory *inventory, const Element *element, const Kind *kind,
                      const size_t pins[2]);

#endif
