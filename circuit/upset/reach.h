/* Which nodes can affect which, since nothing passes through one that a voltage source holds. */
#ifndef PHOTODMD_REACH_H
#define PHOTODMD_REACH_H

#include "base/index.h"
#include "circuit/ngspice/listing.h"

/* Starts out zeroed. */
typedef struct {
    Index nodes;
    size_t count;
    struct ReachNode *items;
    bool is_all; /* the circuit has elements or watches that may link anything */
} Reach;

/* The caller closes the index, even after a failure. */
bool reach_find(Pool *pool, const Listing *listing, const char *const *watches, size_t count,
                Reach *reach, Error *error);

/* Whether a current into the node may move a watch. */
bool reach_includes(Reach *reach, const char *node);

#endif
