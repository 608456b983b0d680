/* What a plan irradiates, and all that it leaves out. */
#ifndef PHOTODMD_DESIGN_REPORT_H
#define PHOTODMD_DESIGN_REPORT_H

#include "circuit/design/plan.h"

/* The junctions and their area by model, and then notes. */
void plan_summarise(FILE *summary, const Plan *plan, const char *dose_node);

/* Warns of junctions that are still on their element's pins, outside its own resistances. */
void plan_warn_of_resistances(FILE *summary, const Plan *plan, const char *advice);

#endif
