/* Finds how a table is laid out: its separator, its columns of numbers, and where they start. */
#ifndef PHOTODMD_LAYOUT_H
#define PHOTODMD_LAYOUT_H

#include "tables/plain/cells.h"

typedef struct {
    char separator;
    size_t width;               /* the number of cells in a row of data */
    bool numeric[MOST_COLUMNS]; /* which of them hold numbers */
    size_t first_line;          /* the index of the first line of data */
} Layout;

bool layout_find(const Text *text, Cells *cells, Layout *layout, Error *error);

/* Whether a line holds nothing but separators and quotes. */
bool layout_is_blank(const char *line);

/* Whether it is a comment, which may also stand among the data. "#N/A" is none. */
bool layout_is_remark(const char *line);

/* Whether a cell is a number, or would be one without its thousands separators. */
bool layout_looks_numeric(const char *cell);

#endif
