#include "trainer/cell/block.h"

void block_rates(const Block *block, double diffusivity, double *rates) {
    const CellAxis *axes = block->axes;
    for (size_t j = 0; j < axes[ALONG_Y].modes.columns; j++)
        for (size_t i = 0; i < axes[ALONG_X].modes.columns; i++)
            for (size_t k = 0; k < axes[ALONG_Z].modes.columns; k++)
                *rates++ = diffusivity * (axes[ALONG_Z].rates[k] + axes[ALONG_X].rates[i] +
                                          axes[ALONG_Y].rates[j]);
}

/* One product transforms the first axis and moves it to the end, or the last and moves it to the
 * front. Three of either bring the axes back into order, so the cheaper way is taken. */
double *block_transform(Pool *pool, const double *array, const Matrix factors[DIRECTIONS],
                        Orientation orientation) {
    size_t in[DIRECTIONS];
    size_t out[DIRECTIONS];
    for (size_t d = 0; d < DIRECTIONS; d++) {
        in[d] = orientation == AS_IS ? factors[d].columns : factors[d].rows;
        out[d] = orientation == AS_IS ? factors[d].rows : factors[d].columns;
    }
    const bool forward = out[0] * in[2] * (in[1] * (in[0] + out[1]) + out[1] * out[2]) <
                         out[2] * in[0] * (in[1] * (in[2] + out[1]) + out[1] * out[0]);
    size_t size = in[0] * in[1] * in[2];
    double *data = (double *)array;
    for (size_t step = 0; step < DIRECTIONS && !pool->failed; step++) {
        const size_t d = forward ? step : DIRECTIONS - 1 - step;
        const size_t rest = size / in[d];
        data = forward ? matrix_product(pool, (Matrix){in[d], rest, in[d], data}, TRANSPOSED,
                                        factors[d], !orientation)
                             .data
                       : matrix_product(pool, factors[d], orientation,
                                        (Matrix){rest, in[d], rest, data}, TRANSPOSED)
                             .data;
        size = rest * out[d];
    }
    return pool->failed ? NULL : data;
}

static double *transform_patch(Pool *pool, const Block *block, Patch patch, const double *array,
                               Orientation orientation) {
    Matrix factors[DIRECTIONS];
    for (size_t d = 0; d < DIRECTIONS; d++)
        factors[d] = matrix_view(block->axes[d].modes, patch.first[d], 0, patch.count[d],
                                 block->axes[d].modes.columns);
    return block_transform(pool, array, factors, orientation);
}

double *block_values(Pool *pool, const Block *block, Patch patch, const double *amplitudes) {
    return transform_patch(pool, block, patch, amplitudes, AS_IS);
}

double *block_loads(Pool *pool, const Block *block, Patch patch, const double *loads) {
    return transform_patch(pool, block, patch, loads, TRANSPOSED);
}

/* Along one axis, the product of each mode's values at a node of `to` and one of `from`. */
static Matrix pairs_along(Pool *pool, const Block *block, Patch to, Patch from, size_t d) {
    const Matrix modes = block->axes[d].modes;
    Matrix pairs = matrix_new(pool, to.count[d] * from.count[d], modes.columns);
    for (size_t m = 0; m < modes.columns && !pool->failed; m++)
        for (size_t j = 0; j < from.count[d]; j++)
            for (size_t i = 0; i < to.count[d]; i++)
                *matrix_at(pairs, i + to.count[d] * j, m) =
                    *matrix_at(modes, to.first[d] + i, m) * *matrix_at(modes, from.first[d] + j, m);
    return pairs;
}

/* G(a, b) is the sum over the modes of v(a) gain v(b), and each v is a product over the axes. So G
 * is the array of gains, transformed along each axis by the pairs. */
bool block_add_green(const Block *block, const double *gains, Patch to, Patch from, Matrix green,
                     Error *error) {
    SCRATCH_POOL scratch = {0};
    Matrix pairs[DIRECTIONS];
    for (size_t d = 0; d < DIRECTIONS; d++)
        pairs[d] = pairs_along(&scratch, block, to, from, d);
    const double *sum = block_transform(&scratch, gains, pairs, AS_IS);
    if (!sum)
        return pool_ok(&scratch, error);
    for (size_t y = 0; y < pairs[ALONG_Y].rows; y++) {
        for (size_t x = 0; x < pairs[ALONG_X].rows; x++) {
            const size_t row = x % to.count[ALONG_X] + to.count[ALONG_X] * (y % to.count[ALONG_Y]);
            const size_t column =
                x / to.count[ALONG_X] + from.count[ALONG_X] * (y / to.count[ALONG_Y]);
            for (size_t j = 0; j < from.count[ALONG_Z]; j++)
                for (size_t i = 0; i < to.count[ALONG_Z]; i++)
                    *matrix_at(green, i + to.count[ALONG_Z] * row,
                               j + from.count[ALONG_Z] * column) += *sum++;
        }
    }
    return true;
}
