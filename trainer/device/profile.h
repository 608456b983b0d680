/* How the generation varies along a region: g(x) = shape(x) exp(offset + growth x). */
#ifndef PHOTODMD_PROFILE_H
#define PHOTODMD_PROFILE_H

#include "base/curve.h"

#include <complex.h>

typedef struct {
    Curve shape; /* spans the region */
    double offset, growth;
} Profile;

/* The integral of g(x) exp(rate (x - origin)) from `from` to `to`, in closed form. */
double complex profile_integral(const Profile *profile, double from, double to, double complex rate,
                                double origin);

/* The integrals of g over an element against the hat functions of its left and right nodes. */
void profile_moments(const Profile *profile, double left, double right, double moments[2]);

#endif
