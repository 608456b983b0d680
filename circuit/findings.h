/* The outcome of a threshold study, for people and for programs. */
#ifndef PHOTODMD_FINDINGS_H
#define PHOTODMD_FINDINGS_H

#include "circuit/threshold.h"

#include <stdio.h>

/* A table, and then what the reader should know before trusting it. */
void findings_table(FILE *stream, const Study *study);
void findings_csv(FILE *stream, const Study *study);

/* The threshold against width, and the waveforms just below and above it. */
bool findings_plot(FILE *stream, const Study *study, Error *error);

#endif
