/* Searches for several widths at once. */
#ifndef PHOTODMD_STUDY_H
#define PHOTODMD_STUDY_H

#include "circuit/upset/findings.h"

/* Runs the searches, on as many cores as there are. */
bool threshold_study(Study *study, Error *error);

#endif
