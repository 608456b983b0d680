/* The modal recurrence: a transfer function in pole-residue form, advanced exactly in time.
 *
 * Times are in s and poles in 1/s. The units of input and output are the caller's. */
#ifndef PHOTODMD_RECURRENCE_H
#define PHOTODMD_RECURRENCE_H

#include <complex.h>
#include <stddef.h>

enum { RECURRENCE_STATES = 32 }; /* the most that one RecurrenceStep advances */

/* The term residue / (s - pole). A complex pole stands for itself and its conjugate. */
typedef struct {
    double complex pole, residue;
} Mode;

/* H(s) = direct + the sum of the modes. */
typedef struct {
    double direct;
    size_t count;
    Mode *modes;
} Transfer;

/* The coefficients of one step. They depend on its length, and not on the input or the state. */
typedef struct {
    size_t lanes;  /* the states, rounded up to an even number */
    double steady; /* H(0) */
    double slope;  /* d(output) / d(input) at the end of the step */
    double keep[RECURRENCE_STATES], turn[RECURRENCE_STATES], lag[RECURRENCE_STATES];
} RecurrenceStep;

/* 1 for a real mode, 2 for a pair. */
size_t mode_states(const Mode *mode);
size_t transfer_states(const Transfer *transfer);

/* H(s). */
double complex transfer_at(const Transfer *transfer, double complex s);

/* e^x - 1, to full precision near 0. */
double complex complex_expm1(double complex x);

/* Prepares a step of `length` for a transfer of at most RECURRENCE_STATES states, with every pole
 * moved by `shift`. A length of 0 is a jump of the input; INFINITY settles to the steady state. */
void recurrence_prepare(const Transfer *transfer, double shift, double length,
                        RecurrenceStep *step);

/* Advances the state `from` into `to`, which may be the same array, while the input goes linearly
 * from `before` to `after`. Returns the output. A state of zeros is the steady state. */
double recurrence_advance(const RecurrenceStep *step, const double *from, double *to, double before,
                          double after);

/* Restates a state, reached at `input` under one shift of the poles, for another shift, so that
 * the output is continuous. */
void recurrence_reshift(const Transfer *transfer, double old_shift, double new_shift, double input,
                        double *state);

#endif
