/* The node and the source through which a testbench gets its dose. */
#ifndef PHOTODMD_DOSE_SOURCE_H
#define PHOTODMD_DOSE_SOURCE_H

#include "base/curve.h"
#include "circuit/netlist/deck.h"
#include "circuit/ngspice/listing.h"

#define DOSE_NODE "dose"

typedef struct {
    const char *name, *node;
    bool exists; /* in the design */
} DoseSource;

/* The source that is `named`, unless that is NULL. Otherwise the one on the dose pins of the
 * design's own junctions, such as wells, or else a new one. */
bool dose_source_choose(const Listing *listing, const char *named, DoseSource *source,
                        Error *error);

/* Puts the source into the deck, with a pulse in rad(Si)/s, or at 0 if that is NULL. */
bool dose_source_place(Deck *deck, const DoseSource *source, const Curve *pulse, Edits *edits,
                       Error *error);

#endif
