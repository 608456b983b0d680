/* Small differences between junctions, which no real circuit is without.
 *
 * When both nodes of a balanced cell collapse, rounding decides which comes back, and in a matched
 * pair the photocurrents cancel exactly. So each net is leaned up or down: the junctions that pull
 * it that way grow by 0.5%, and the others shrink as much. A pattern says which way each net leans:
 *
 *   1      high nets down and low nets up, which works against every stored bit at once;
 *   2, ... among nets of one level and like junctions, by a binary digit of their rank, so that any
 *          two of them are parted by some pattern.
 *
 * A negative pattern is the opposite of the positive one, and 0 is the circuit as drawn. */
#ifndef PHOTODMD_IMBALANCE_H
#define PHOTODMD_IMBALANCE_H

#include "circuit/ngspice/listing.h"
#include "circuit/upset/reach.h"

/* Starts out zeroed. */
typedef struct {
    size_t net_count, part_count;
    struct LeaningNet *nets;
    struct LeaningPart *parts;
    size_t free_nets;    /* those with junctions that no voltage source holds */
    const char *skipped; /* a junction that ngspice cannot alter by its name; may be NULL */
    int patterns;        /* how many positive ones there are */
} Imbalance;

/* Finds the junctions: N lines, and the output sources of models in subcircuit form. */
bool imbalance_read(Pool *pool, const Listing *listing, Reach *reach, Imbalance *imbalance,
                    Error *error);

/* Chooses the patterns from the last point of a run with no dose, which saved every node. */
bool imbalance_plan(Imbalance *imbalance, const Analysis *dark, Error *error);

bool imbalance_apply(Imbalance *imbalance, Session *session, int pattern, Error *error);

#endif
