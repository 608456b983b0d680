/* Runs all of the paper's experiments, with and without the field. */
#ifndef PHOTODMD_REPRODUCE_H
#define PHOTODMD_REPRODUCE_H

#include "base/error.h"
#include "base/progress.h"

#include <stdio.h>

/* Writes a row for each model to `csv`, a page with the figures, and the headlines to `summary`. */
bool paper_reproduce(FILE *csv, FILE *page, FILE *summary, Progress *progress, Error *error);

#endif
