/* Writes the include that irradiates a design: the cards, and an N line for each junction. */
#ifndef PHOTODMD_IRRADIATE_H
#define PHOTODMD_IRRADIATE_H

#include "circuit/design/map.h"

/* `summary` gets the junctions and their area by model, and all that was left out. Fails if there
 * is no junction at all. */
bool irradiate(FILE *include, FILE *summary, const Inventory *inventory, Map *map,
               const char *dose_node, Error *error);

#endif
