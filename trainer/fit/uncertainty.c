#include "trainer/fit/uncertainty.h"

#include <math.h>

/* With unit columns, a singular value this small is the error of the differences. */
static const double DEGENERATE = 1e-6;

/* Neighbouring residuals that agree, as behind a filter or around a poor fit, are fewer independent
 * ones. For a correlation rho, the variance grows by (1 + rho) / (1 - rho). */
static double inflation(const double *residuals, size_t count) {
    double lagged = 0;
    for (size_t i = 1; i < count; i++)
        lagged += residuals[i] * residuals[i - 1];
    const double rho = lagged / pow(vector_norm(residuals, count), 2);
    return rho > 3 / sqrt((double)count) ? fmin((1 + rho) / (1 - rho), (double)count) : 1;
}

/* The sandwich covariance, J+ diag(r^2) J+^T, holds even if the noise varies along the trace. This
 * turns U into diag(|r|) U Sigma^-1, whose product with V^T is its square root. */
static void weigh(const Svd *svd, const double *residuals, double least_residual) {
    const Matrix u = svd->u;
    const double factor =
        sqrt(inflation(residuals, u.rows) * (double)u.rows / (double)(u.rows - u.columns));
    for (size_t j = 0; j < u.columns; j++)
        for (size_t i = 0; i < u.rows; i++)
            *matrix_at(u, i, j) *= factor * fmax(fabs(residuals[i]), least_residual) /
                                   fmax(svd->values[j], DEGENERATE);
}

static bool is_degenerate(const Svd *svd, size_t unknown) {
    for (size_t j = 0; j < svd->vt.rows; j++)
        if (svd->values[j] < DEGENERATE && fabs(*matrix_at(svd->vt, j, unknown)) > 1e-3)
            return true;
    return false;
}

bool uncertainty_estimate(Matrix jacobian, const double *residuals, double least_residual,
                          Uncertainty *uncertainties, Error *error) {
    SCRATCH_POOL scratch = {0};
    const size_t count = jacobian.columns;
    double *norms = pool_array(&scratch, count, sizeof *norms);
    Svd svd;
    if (!pool_ok(&scratch, error))
        return false;
    for (size_t j = 0; j < count; j++) {
        norms[j] = vector_norm(matrix_at(jacobian, 0, j), jacobian.rows);
        for (size_t i = 0; norms[j] > 0 && i < jacobian.rows; i++)
            *matrix_at(jacobian, i, j) /= norms[j];
    }
    if (!matrix_svd(&scratch, jacobian, &svd, error))
        return false;
    weigh(&svd, residuals, least_residual);
    Matrix root = matrix_product(&scratch, svd.u, AS_IS, svd.vt, AS_IS);
    Matrix covariance = matrix_product(&scratch, root, TRANSPOSED, root, AS_IS);
    if (!pool_ok(&scratch, error))
        return false;

    for (size_t j = 0; j < count; j++) {
        const double variance = *matrix_at(covariance, j, j);
        Uncertainty *own = &uncertainties[j];
        *own = (Uncertainty){is_degenerate(&svd, j) ? INFINITY : sqrt(variance) / norms[j], j, 0};
        for (size_t k = 0; k < count; k++) {
            double correlation =
                fabs(*matrix_at(covariance, j, k)) / sqrt(variance * *matrix_at(covariance, k, k));
            if (k != j && norms[j] > 0 && norms[k] > 0 && correlation > own->correlation)
                *own = (Uncertainty){own->standard_error, k, correlation};
        }
    }
    return true;
}
