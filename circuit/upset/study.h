/* Searches all cases of a study. */
#ifndef PHOTODMD_STUDY_H
#define PHOTODMD_STUDY_H

#include "circuit/upset/findings.h"

/* Runs those of its searches that are its share and are not saved, on as many cores as there are.
 */
bool threshold_study(Study *study, Error *error);

/* Loads the design of a case. Forks, and the caller closes the runner even after a failure. */
bool study_open_runner(Study *study, const Search *search, Runner *runner, Error *error);

#endif
