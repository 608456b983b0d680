/* Picks the columns of a table that a command wants, and converts them to our units. */
#ifndef PHOTODMD_COLUMNS_H
#define PHOTODMD_COLUMNS_H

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

/* Whether a column only numbers the rows. */
bool column_is_counter(const Table *table, const Column *column);

/* Finds the columns that the user has chosen. The others in `found` are NULL. */
bool columns_find_chosen(const Table *table, const Wanted *wanted, size_t count, Column **found,
                         Error *error);

/* Finds found[index], as the one that suits best among those that are not in `found`. */
bool columns_find_best(const Table *table, const Wanted *wanted, size_t index, size_t count,
                       Column **found, Error *error);

/* Checks its cells and its unit, and scales it. A column without a unit is in ours, except that a
 * length must have one. */
bool column_convert(const Table *table, Column *column, const Wanted *wanted, Error *error);

/* Fails at the first empty cell among the rows from `first` up to `end`. */
bool column_is_filled(const Table *table, const Column *column, size_t first, size_t end,
                      Error *error);

/* All of that: finds a different column for each of the wanted, in their order. */
bool trace_columns(const Table *table, const Wanted *wanted, size_t count, Column **found,
                   Error *error);

/* Such as `"t" in ns`, for one that was converted. NULL if out of memory. */
const char *column_describe(Pool *pool, const Table *table, const Column *column,
                            const Wanted *wanted);

#endif
