/* The compact form of an include, with many junctions in one instance. */
#ifndef PHOTODMD_BANKS_H
#define PHOTODMD_BANKS_H

#include "circuit/design/plan.h"

#include <stdio.h>

/* Writes the junctions that gain from a bank, and marks them in `is_written`. */
bool banks_write(FILE *include, const Plan *plan, const char *dose_node, bool *is_written,
                 Error *error);

#endif
