/* The outcome of a fit, in words and as a plot. */
#ifndef PHOTODMD_FIT_REPORT_H
#define PHOTODMD_FIT_REPORT_H

#include "trainer/fit/fit.h"

#include <stdio.h>

/* Each value with its standard error, and each shot's residual. Fails, after that, if the data
 * leave an unknown undetermined. */
bool calibration_summary(FILE *stream, const Fit *fit, Error *error);

/* The data of each shot, its fitted curve under that label, and the residual. */
bool shots_plot(FILE *stream, const Shot *shots, size_t count, const char *label, Error *error);

#endif
