/* The one reader of tables: columns of numbers, as instruments and spreadsheets save them. */
#ifndef PHOTODMD_TABLE_H
#define PHOTODMD_TABLE_H

#include "trainer/format/heading.h"
#include "trainer/format/text.h"

#define TABLE_LIMITS ((TextLimits){.mebibytes = 512, .lines = 12000000})

typedef struct {
    Heading heading;
    double *values; /* as written; NULL for a column of text */

    /* What is wrong with its first bad cell. It is an error only if the column is used. */
    const char *problem;
    size_t problem_line;
} Column;

typedef struct {
    const char *path;
    size_t rows, width;
    size_t *lines; /* the number of each row's line */
    size_t header_line;
    Column *columns;
} Table;

bool table_read(Pool *pool, const char *path, Table *table, Error *error);
bool table_parse(Pool *pool, const Text *text, Table *table, Error *error);

#endif
