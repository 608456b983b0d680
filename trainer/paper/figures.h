/* The paper's kinds of figure, for one trial. */
#ifndef PHOTODMD_FIGURES_H
#define PHOTODMD_FIGURES_H

#include "trainer/paper/experiment.h"

#include <stdio.h>

/* Writes them as part of an HTML page. */
bool figures_write(FILE *page, const Trial *trial, Error *error);

#endif
