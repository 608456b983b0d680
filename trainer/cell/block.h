/* A rectangular block of silicon, whose elements are products of those of three axes. Its modes are
 * products of theirs too, so that its equation is diagonal in them.
 *
 * Arrays over nodes or modes run along z first, then x, then y. */
#ifndef PHOTODMD_BLOCK_H
#define PHOTODMD_BLOCK_H

#include "trainer/cell/axis.h"

enum { ALONG_Z, ALONG_X, ALONG_Y, DIRECTIONS };

typedef struct {
    CellAxis axes[DIRECTIONS];
    size_t size; /* its number of modes */
} Block;

/* A box of nodes, such as a face. */
typedef struct {
    size_t first[DIRECTIONS], count[DIRECTIONS];
} Patch;

static inline size_t patch_size(Patch patch) {
    return patch.count[ALONG_Z] * patch.count[ALONG_X] * patch.count[ALONG_Y];
}

/* The rate at which each mode decays by diffusion, in 1/s. */
void block_rates(const Block *block, double diffusivity, double *rates);

/* Applies a matrix along each axis of an array. This and the next two give NULL if out of memory.
 */
double *block_transform(Pool *pool, const double *array, const Matrix factors[DIRECTIONS],
                        Orientation orientation);

/* The values on a patch, of a sum of modes; and the loads on the modes, of loads on a patch. */
double *block_values(Pool *pool, const Block *block, Patch patch, const double *amplitudes);
double *block_loads(Pool *pool, const Block *block, Patch patch, const double *loads);

/* Adds to `green` the value on each node of `to` for a unit load on each of `from`, where each mode
 * answers with its `gain`. */
bool block_add_green(const Block *block, const double *gains, Patch to, Patch from, Matrix green,
                     Error *error);

#endif
