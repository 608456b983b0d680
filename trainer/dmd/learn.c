#include "trainer/dmd/learn.h"

#include "trainer/dmd/dmd.h"

#include <math.h>

enum { REFINEMENTS = 2 };

/* A region aims at this part of the tolerance. The rest is for the other region, and for pulses
 * of other shapes than the trapezoids that it is measured on. */
static const double PULSE_SHARE = 0.6;

/* The error of the frequency response may be this many times the tolerance. */
static const double FREQUENCY_SHARE = 4;

/* Singular values below this fraction of the largest are rounding error. */
static const double NOISE = 1e-12;

/* The DMD projects in the inner product that these weights define. The mass of the node makes it
 * that of the equation, where diffusion is dissipative and reduced models stay stable. The chance
 * of reaching the junction from there keeps states from being spent on carriers that never do. */
static void weigh_nodes(const Region *region, const Fem *fem, double *weights) {
    const double least_chance = 1e-9;
    const double d = region->diffusivity;
    const double v = region_velocity(region);
    const double decay = (v + sqrt(v * v + 4 * d / region->lifetime)) / (2 * d);
    for (size_t i = 0; i < fem->mass.size; i++)
        weights[i] = sqrt(fem->mass.middle[i] * (exp(-decay * fem->mesh.x[i + 1]) + least_chance));
}

/* Weighs the rows, and scales each column to unit norm so that all times count alike. */
static bool snapshots_of(Pool *pool, const Region *region, const Samples *samples,
                         Snapshots *snapshots, Error *error) {
    const size_t inputs = samples->flux.columns;
    const size_t unknowns = samples->fem.mass.size;
    const size_t columns = samples->densities.columns;
    *snapshots = (Snapshots){
        .states = matrix_copy(pool, matrix_view(samples->densities, 1, 0, unknowns, columns)),
        .targets = matrix_copy(pool, matrix_view(samples->increments, 1, 0, unknowns, columns)),
        .inputs = matrix_new(pool, inputs, columns),
        .incremental = true};
    double *weights = pool_array(pool, unknowns, sizeof *weights);
    double *first_norms = pool_array(pool, inputs, sizeof *first_norms);
    if (!pool_ok(pool, error))
        return false;

    weigh_nodes(region, &samples->fem, weights);
    for (size_t t = 0, k = 0; t < samples->count; t++) {
        for (size_t j = 0; j < inputs; j++, k++) {
            double *state = matrix_at(snapshots->states, 0, k);
            double *target = matrix_at(snapshots->targets, 0, k);
            for (size_t i = 0; i < unknowns; i++)
                state[i] *= weights[i];
            double norm = vector_norm(state, unknowns);
            if (norm == 0)
                continue;
            for (size_t i = 0; i < unknowns; i++) {
                state[i] /= norm;
                target[i] *= weights[i] / norm;
            }
            if (t == 0)
                first_norms[j] = norm; /* the unit of this input */
            *matrix_at(snapshots->inputs, j, k) = first_norms[j] / norm;
        }
    }
    return true;
}

/* Regresses on all that the data holds (p), once. The models of lower order (r) are its leading
 * blocks. */
static bool largest_model(Pool *pool, const Region *region, const Samples *samples,
                          size_t most_states, Matrix *a, Error *error) {
    Snapshots snapshots;
    Dmd dmd;
    DmdModel model = {0};
    if (!snapshots_of(pool, region, samples, &snapshots, error) ||
        !dmd_decompose(pool, &snapshots, &dmd, error))
        return false;
    size_t r = dmd_rank(&dmd.successors, 10 * NOISE);
    r = r < most_states ? r : most_states;
    r = r < samples->count ? r : samples->count;
    if (r > 0 && !dmd_reduce(pool, &dmd, dmd_rank(&dmd.samples, NOISE), r, &model, error))
        return false;
    *a = model.a;
    return true;
}

/* s = log(lambda) / dt, where lambda - 1 is an eigenvalue of the leading block of `a`. `usable`
 * is false if a mode grows, or alternates in sign as no continuous one does. */
static bool poles_of(Pool *pool, Matrix a, size_t order, double step, Poles *poles, bool *usable,
                     Error *error) {
    *poles = (Poles){0, pool_array(pool, order, sizeof(double complex))};
    *usable = true;
    if (!pool_ok(pool, error) ||
        (order > 0 &&
         !matrix_eigenvalues(matrix_view(a, 0, 0, order, order), poles->values, error)))
        return false;
    for (size_t i = 0; i < order; i++) {
        double x = creal(poles->values[i]);
        double y = cimag(poles->values[i]);
        double complex pole = (log1p(x * (2 + x) + y * y) / 2 + atan2(y, 1 + x) * I) / step;
        *usable &= x > -1 && creal(pole) < 0;
        if (y < 0)
            continue;
        size_t at = poles->count++; /* keep them from slow to fast */
        for (; at > 0 && creal(poles->values[at - 1]) < creal(pole); at--)
            poles->values[at] = poles->values[at - 1];
        poles->values[at] = pole;
    }
    return true;
}

/* Learns the flux for the poles of `candidate`, and measures it. */
static bool assess(Pool *pool, const Problem *problem, const Reference *references,
                   Learned *candidate, Error *error) {
    candidate->flux = pool_array(pool, problem->inputs, sizeof(Transfer));
    if (!pool_ok(pool, error))
        return false;
    candidate->error = 0;
    candidate->sufficient = true;
    for (size_t j = 0; j < problem->inputs; j++) {
        const Reference *reference = &references[j];
        double errors[MOST_WIDTHS];
        if (!observable_flux(pool, &candidate->samples, j,
                             creal(transfer_at(&reference->transfer, 0)), candidate->poles,
                             &candidate->flux[j], error) ||
            !reference_pulse_errors(reference, &candidate->flux[j], 0, errors, error))
            return false;
        candidate->error =
            fmax(candidate->error, largest_magnitude(errors, reference->pulses->count));
        if (candidate->error > PULSE_SHARE * problem->tolerance ||
            reference_frequency_error(reference, &candidate->flux[j]) >
                FREQUENCY_SHARE * problem->tolerance)
            candidate->sufficient = false;
    }
    return true;
}

static bool improves_on(const Learned *candidate, const Learned *best) {
    return candidate->sufficient || candidate->error < best->error;
}

static bool search_orders(Pool *pool, const Problem *problem, const Reference *references,
                          size_t most_states, Learned *best, Error *error) {
    SCRATCH_POOL scratch = {0};
    Learned candidate = {.order_errors = pool_array(pool, most_states + 1, sizeof(double))};
    Matrix a;
    if (!pool_ok(pool, error) || !samples_take(pool, problem, &candidate.samples, error) ||
        !largest_model(&scratch, problem->region, &candidate.samples, most_states, &a, error))
        return false;

    size_t order = 0;
    do {
        bool usable = false;
        if (!poles_of(pool, a, order, candidate.samples.pair_step, &candidate.poles, &usable,
                      error) ||
            (usable && !assess(pool, problem, references, &candidate, error)))
            return false;
        candidate.order_errors[order] = usable ? candidate.error : NAN;
        if (order == 0 || (usable && improves_on(&candidate, best)))
            *best = candidate;
    } while (++order <= a.rows && !candidate.sufficient);
    best->orders_tried = order;
    return true;
}

/* Where the current is a far tail of the density, the mesh limits the accuracy before the order
 * does. So a search that falls short is repeated on a finer mesh, for as long as that helps. */
bool learn_region(Pool *pool, const Problem *problem, const Reference *references,
                  size_t most_states, Learned *learned, Error *error) {
    Problem finer = *problem;
    if (!search_orders(pool, problem, references, most_states, learned, error))
        return false;
    bool helps = true;
    for (int round = 0; round < REFINEMENTS && helps && !learned->sufficient; round++) {
        Learned candidate;
        finer.refinement *= 2.5;
        if (!search_orders(pool, &finer, references, most_states, &candidate, error))
            return false;
        helps = candidate.error < learned->error / 2;
        if (improves_on(&candidate, learned))
            *learned = candidate;
    }
    return true;
}
