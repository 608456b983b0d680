/* Columns of numbers with their headings: what the reader of every format gives. */
#ifndef PHOTODMD_TABLE_H
#define PHOTODMD_TABLE_H

#include "base/text/text.h"
#include "tables/heading.h"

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

#endif
