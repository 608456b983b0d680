/* The product's recipe for one region: from samples to the smallest stable model that is accurate
 * enough. */
#ifndef PHOTODMD_LEARN_H
#define PHOTODMD_LEARN_H

#include "trainer/dmd/observable.h"
#include "trainer/dmd/validation.h"

typedef struct {
    Samples samples;
    Poles poles;
    Transfer *flux;  /* for each input, all with those poles */
    double error;    /* the largest over pulses and inputs */
    bool sufficient; /* it meets the tolerance, with a margin */

    size_t orders_tried;
    double *order_errors; /* from 0 states up; NAN where an order was unstable */
} Learned;

/* `references` has one entry an input. If no order up to `most_states` meets the tolerance, this
 * gives the best one, and the caller judges it. */
bool learn_region(Pool *pool, const Problem *problem, const Reference *references,
                  size_t most_states, Learned *learned, Error *error);

#endif
