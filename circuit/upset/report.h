/* The outcome of a threshold study, for people and for programs. */
#ifndef PHOTODMD_UPSET_REPORT_H
#define PHOTODMD_UPSET_REPORT_H

#include "circuit/upset/findings.h"

#include <stdio.h>

/* A table, and then what the reader should know before trusting it. */
void study_table(FILE *stream, const Study *study);
void study_csv(FILE *stream, const Study *study);

/* The threshold against width, and the waveforms just below and above it. */
bool study_plot(FILE *stream, const Study *study, Error *error);

#endif
