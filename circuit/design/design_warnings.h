/* Things in a design that ngspice accepts, but that may not irradiate as its author expects. */
#ifndef PHOTODMD_DESIGN_WARNINGS_H
#define PHOTODMD_DESIGN_WARNINGS_H

#include "circuit/design/elements.h"

#include <stdio.h>

/* Writes an indented note for each. */
void design_warnings_write(FILE *stream, const Inventory *inventory, const char *dose_node);

#endif
