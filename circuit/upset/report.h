/* The outcome of a threshold study, for people and for programs. */
#ifndef PHOTODMD_UPSET_REPORT_H
#define PHOTODMD_UPSET_REPORT_H

#include "base/text/quantity.h"
#include "circuit/upset/findings.h"

#include <stdio.h>

/* A table, and then what the reader should know before trusting it. */
void study_table(FILE *stream, const Study *study);
void study_csv(FILE *stream, const Study *study);

/* Parts of the table. */
void case_row(FILE *stream, const Study *study, const Search *search);
void study_warnings(FILE *stream, const Study *study);

/* Its width, and then its label. */
const char *case_name(Pool *pool, const Study *study, const Search *search);

/* As in the CSV. */
const char *verdict_name(Verdict verdict);
Label rate_label(double rate);

#endif
