/* A shot of any length as a few hundred weighted means: fine in the pulse, and ever wider away
 * from it. Doses are in volts on the dose pin, and times are those of the dose. */
#ifndef PHOTODMD_BINS_H
#define PHOTODMD_BINS_H

#include "trainer/fit/shot.h"

typedef struct {
    Shot *shot;
    Curve dose;      /* without the darkness around it */
    double width;    /* its integral over its peak */
    double peak;     /* of the current */
    double rounding; /* the most that a digitiser's steps may put a mean off by */
    size_t dark;     /* how many bins come before the dose */
    bool has_offset;
    double shift; /* what was taken from the times of the current */

    Curve means;     /* time and current of each bin */
    double *nodes;   /* two times a bin, at which a model's mean stands for that over the samples */
    double *samples; /* how many each holds */
    double *noises;  /* the standard error of each mean */
    double *floors;  /* the error that no longer matters */
} Bins;

/* Finds the shot's baseline, turns it the right way up, and bins it, `shift` earlier. It has an
 * offset if `wants_offset`, or if the current before the dose is clear of 0. */
bool bins_new(Pool *pool, Shot *shot, double shift, bool wants_offset, Bins *bins, Error *error);

/* 1 / the error that a bin may have. */
double bins_weight(const Bins *bins, size_t bin);

/* Takes the noises from what a model of that many parameters leaves in each bin, in A. */
bool bins_measure_noise(Bins *bins, const double *residuals, size_t parameters, Error *error);

#endif
