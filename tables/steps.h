/* Chooses one of the simulations in a file that holds several. */
#ifndef PHOTODMD_STEPS_H
#define PHOTODMD_STEPS_H

#include "base/curve.h"
#include "tables/table.h"

typedef struct {
    size_t first, end;
} Rows;

/* `whole` has a point for each row. `choice` counts from 1. It may be 0 if the steps all have the
 * same waveform, or with `any_scale`, the same shape. */
bool steps_choose(const Table *table, const Curve *whole, size_t choice, bool any_scale, Rows *rows,
                  Error *error);

#endif
