/* What the worst case rests on: the models, and the junctions that upset it. */
#ifndef PHOTODMD_EVIDENCE_H
#define PHOTODMD_EVIDENCE_H

#include "circuit/upset/findings.h"

typedef struct {
    const char *junction, *cathode, *anode;
    double charge; /* over the run, in C */
} Injection;

typedef struct {
    const char *ngspice; /* its version */
    size_t card_count;
    const Statement **cards;
    bool at_culprit; /* the junctions are those on the failing nodes, and not those of the whole
                        design */
    size_t count;
    Injection *injections; /* the largest first */
} Evidence;

/* Runs the case again at its threshold, with each junction in an instance of its own. */
bool evidence_gather(Pool *pool, Study *study, const Search *search, Evidence *evidence,
                     Error *error);

#endif
