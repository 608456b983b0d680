/* Poles from DMD with control on filtered copies of the records. */
#ifndef PHOTODMD_RELOCATE_H
#define PHOTODMD_RELOCATE_H

#include "trainer/learn/projection.h"

/* Replaces the candidate's poles, which serve as the filters, by as many stable ones. Real poles
 * may turn into pairs and back. The residues are left to be found. */
bool relocate_poles(const Evidence *evidence, Candidate *candidate, Error *error);

#endif
