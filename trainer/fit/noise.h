/* The noise that is left in a residual, which an instrument's filter may have smoothed. */
#ifndef PHOTODMD_NOISE_H
#define PHOTODMD_NOISE_H

#include <stddef.h>

/* Its standard deviation. It leaves out a misfit that is slow, or that lies in a small part of the
 * record, and sees noise that is correlated over up to a fortieth of the record. */
double noise_level(const double *residuals, size_t count);

/* How many neighbouring residuals count as one independent one: at least 1. */
double noise_correlation_length(const double *residuals, size_t count);

#endif
