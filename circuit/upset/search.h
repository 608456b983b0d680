/* The lowest dose rate at which a circuit fails. */
#ifndef PHOTODMD_SEARCH_H
#define PHOTODMD_SEARCH_H

#include "circuit/upset/findings.h"

/* Runs one search. It ends early once another has failed. */
bool search_case(Shared *shared, Runner *runner, Search *search, Error *error);

/* Its pulse at the time that its result gives. The caller checks the pool. */
Curve search_pulse(Pool *pool, const Search *search);

#endif
