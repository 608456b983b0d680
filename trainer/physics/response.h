/* The response of a transfer function in time, through the plugin's own recurrence. */
#ifndef PHOTODMD_RESPONSE_H
#define PHOTODMD_RESPONSE_H

#include "base/curve.h"
#include "plugin/model/recurrence.h"

/* An input as a run of steps, from rest. Step i lasts lengths[i] and ends at values[i]. A length
 * of 0 is a jump, and INFINITY settles to the steady state. */
typedef struct {
    size_t count;
    double *lengths, *values;
} Drive;

/* Writes the output at the end of every step. The transfer may have any number of modes, and its
 * poles are moved by `shift`. */
bool response_to_drive(const Transfer *transfer, double shift, const Drive *drive, double *output,
                       Error *error);

/* Writes the response to `input` at the times output->x into output->y. */
bool response_to_curve(const Transfer *transfer, const Curve *input, Curve *output, Error *error);

/* direct + the sum of the terms. */
bool transfer_sum(Pool *pool, double direct, const Transfer *terms, size_t count, Transfer *sum,
                  Error *error);
void transfer_scale(Transfer *transfer, double factor);

/* The longest time constant among the modes, or 0 if there are none. */
double transfer_slowest_time(const Transfer *transfer);

#endif
