/* Picks the columns of a table that a command wants, and converts them to our units. */
#ifndef PHOTODMD_TRACE_H
#define PHOTODMD_TRACE_H

#include "base/curve.h"
#include "tables/table.h"

/* What is wanted of one column. */
typedef struct {
    Dimension dimension;
    const char *names;  /* usual names, such as "time t", which decide between candidates */
    const char *choice; /* the user's name or number for it; NULL to find it */
    const char *option; /* that gives the choice, for messages; NULL if there is none */
    const char *advice; /* for a column in another unit; may be NULL */
    bool any_unit;      /* only the shape matters, so take the numbers as they are */
} Wanted;

extern const Wanted WANT_TIME, WANT_DEPTH, WANT_DOSE_RATE;

/* Finds a different column for each of the wanted, in their order, and gives its values. A column
 * without a unit is in ours, except that a length must have one. */
bool trace_columns(const Table *table, const Wanted *wanted, size_t count, Column **found,
                   Error *error);

/* The second column against the first, which must not run backwards. */
bool trace_from_table(const Table *table, Wanted x, Wanted y, Curve *trace, Error *error);
bool trace_read(Pool *pool, const char *path, Wanted x, Wanted y, Curve *trace, Error *error);

/* Relative generation against depth. */
bool trace_read_profile(Pool *pool, const char *path, Curve *profile, Error *error);

#endif
