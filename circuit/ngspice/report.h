/* An analysis as a table, a summary or a plot. */
#ifndef PHOTODMD_NGSPICE_REPORT_H
#define PHOTODMD_NGSPICE_REPORT_H

#include "circuit/ngspice/analysis.h"

#include <stdio.h>

/* Which vectors to give, apart from the scale. */
typedef struct {
    size_t count;
    size_t *vectors;
    bool chosen; /* by the user, so a plot leaves none of them out */
} Selection;

/* An operating point has none. */
bool results_have_scale(const Analysis *analysis);

/* The named vectors, or all the saved ones if there are no names. */
bool results_select(Pool *pool, Analysis *analysis, const char *const *names, size_t count,
                    Selection *selection, Error *error);

/* A complex vector takes two columns: magnitude, and phase in degrees. */
void results_csv(FILE *stream, const Analysis *analysis, const Selection *selection);

/* The least, greatest and last value of each vector. */
bool results_summary(FILE *stream, const Analysis *analysis, const Selection *selection,
                     Error *error);

/* `left_out` counts the changing vectors for which there was no room. */
bool results_plot(FILE *stream, const Analysis *analysis, const Selection *selection,
                  size_t *left_out, Error *error);

#endif
