/* What the data can say about the unknowns of a least-squares fit, at its optimum. */
#ifndef PHOTODMD_UNCERTAINTY_H
#define PHOTODMD_UNCERTAINTY_H

#include "base/matrix.h"

typedef struct {
    double standard_error; /* INFINITY if it has no effect that others cannot undo */
    size_t partner;        /* the unknown that it correlates with most; itself if there is none */
    double correlation;    /* the size of that */
} Uncertainty;

/* `jacobian` is by residual and unknown, and is overwritten. No residual counts as smaller than
 * `least_residual`, which stands for the error of the model itself. */
bool uncertainty_estimate(Matrix jacobian, const double *residuals, double least_residual,
                          Uncertainty *uncertainties, Error *error);

#endif
