/* The kinds of semiconductor element, and where their junctions are. */
#ifndef PHOTODMD_KINDS_H
#define PHOTODMD_KINDS_H

#include <stdbool.h>
#include <stddef.h>

/* The keys of a map that name a junction. */
typedef enum {
    JUNCTION,
    COLLECTOR,
    EMITTER,
    SUBSTRATE,
    DRAIN,
    SOURCE,
    GATE,
    JUNCTION_KEYS
} JunctionKey;

extern const char *const JUNCTION_NAMES[JUNCTION_KEYS];

/* A junction between two pins. A pin that an element leaves out is ground. */
typedef struct {
    JunctionKey key;
    const char *name; /* of the N line */
    size_t anode, cathode;
    double share;        /* of the area */
    const char *area;    /* the parameter that gives the area in m2; NULL if `area` is a factor */
    const char *example; /* a device file of the library that suits it */
} Site;

enum { MOST_SITES = 3 };

typedef struct {
    const char *name; /* the type of its .model, and `kind` in a map */
    size_t pins;      /* the least that it has */
    size_t count;
    Site sites[MOST_SITES];
} Kind;

enum { KIND_COUNT = 9 };
extern const Kind KINDS[KIND_COUNT];

/* NULL if there is none of that name. */
const Kind *kind_find(const char *name);

#endif
