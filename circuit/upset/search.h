/* The lowest dose rate at which a circuit fails. */
#ifndef PHOTODMD_SEARCH_H
#define PHOTODMD_SEARCH_H

#include "circuit/upset/findings.h"

/* Runs one search. It ends early once another has failed. */
bool search_width(Shared *shared, Runner *runner, Search *search, Error *error);

#endif
