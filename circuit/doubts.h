/* Things in a design that ngspice accepts, but that may not irradiate as its author expects. */
#ifndef PHOTODMD_DOUBTS_H
#define PHOTODMD_DOUBTS_H

#include "circuit/inventory.h"

#include <stdio.h>

/* Writes an indented note for each. */
void doubts_write(FILE *stream, const Inventory *inventory, const char *dose_node);

#endif
