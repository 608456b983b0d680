/* The vectors of one analysis. */
#ifndef PHOTODMD_ANALYSIS_H
#define PHOTODMD_ANALYSIS_H

#include "base/curve.h"

#include <complex.h>

/* Starts out zeroed. */
typedef struct {
    Pool pool;
    const char *name;     /* such as tran1 */
    size_t count, points; /* of vectors, and of values in each */
    const char **vectors; /* as users write them: time, v(out), i(vdd), @n1[i] */
    size_t scale;         /* the vector that the others depend on, if there are several points */
    bool is_complex;
    double complex **values; /* by point and vector */
} Analysis;

/* Take the payloads of MESSAGE_ANALYSIS and MESSAGE_POINT. */
bool analysis_begin(Analysis *analysis, const char *payload, size_t size, Error *error);
bool analysis_add_point(Analysis *analysis, const double *payload, size_t size, Error *error);
void analysis_free(Analysis *analysis);

/* Finds a vector in any letter case; a bare node means its voltage. `count` if there is none. */
size_t analysis_find(const Analysis *analysis, const char *name);

/* A vector against the scale, each value through `part`, such as creal or cabs. The caller checks
 * the pool. */
Curve analysis_curve(Pool *pool, const Analysis *analysis, size_t vector,
                     double (*part)(double complex));

/* "V", "A", "s", "Hz", or NULL if the name does not tell. */
const char *vector_unit(const char *name);

#endif
