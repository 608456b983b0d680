/* Fits the laws of temperature that cards hold. */
#ifndef PHOTODMD_LAW_FIT_H
#define PHOTODMD_LAW_FIT_H

#include "base/error.h"
#include "plugin/model/thermal.h"

enum { KNOTS = 7 }; /* more than the terms of a law, so that a bad fit shows */

/* They crowd toward both ends of the range. In K. */
double knot_temperature(size_t knot, double coldest, double hottest);

/* By least squares. A value that is not finite, as the logarithm of 0 over 0, counts as 0. */
bool law_fit(const double warmths[KNOTS], const double values[KNOTS], Law *law, Error *error);

#endif
