#include "trainer/dmd/samples.h"

#include "trainer/physics/exact.h"
#include "trainer/physics/integrator.h"

#include <math.h>
#include <string.h>

static const double SAMPLES_PER_DECADE = 10;
static const double SETTLED = 1e-7; /* the distance from the steady state that ends the run */

/* A tighter tolerance gets no finer a mesh at first, since the order is then the usual limit. */
static const double FINEST = 1e-5;

/* The fastest change that the samples resolve. What is faster is lumped into the direct term, at an
 * error that goes as this time to the power 3/2. */
static double finest_time(const Problem *problem) {
    return problem->shortest_pulse / 100 *
           pow(fmax(1e-3, fmin(1, problem->tolerance / 1e-3)), 2. / 3);
}

bool problem_discretise(Pool *pool, const Problem *problem, Fem *fem, Matrix *loads, Error *error) {
    /* The error of the elements goes as resolution^2, and is about a tenth of the tolerance. */
    double resolution =
        fmin(0.08, 1.6 * sqrt(fmax(problem->tolerance, FINEST))) / problem->meshing.refinement;
    Mesh mesh;
    if (!mesh_graded(pool, problem->region, &problem->profiles[0], finest_time(problem), resolution,
                     problem->meshing.aim, &mesh, error) ||
        !fem_assemble(pool, problem->region, mesh, fem, error))
        return false;
    *loads = matrix_new(pool, mesh.count, problem->inputs);
    if (!pool_ok(pool, error))
        return false;
    for (size_t j = 0; j < problem->inputs; j++)
        fem_load(fem, &problem->profiles[j], matrix_at(*loads, 0, j));
    return true;
}

double problem_step_tolerance(const Problem *problem) {
    return fmin(1e-5, fmax(problem->tolerance, FINEST) / 100);
}

bool problem_reference(Pool *pool, const Problem *problem, size_t input, double lifetime,
                       double accuracy, Transfer *flux, Error *error) {
    Region region = *problem->region;
    region.lifetime = lifetime;
    if (problem->collection)
        return collection_transfer(pool, problem->collection, lifetime, flux, error);
    return exact_transfer(pool, &region, &problem->profiles[input], AT_JUNCTION,
                          problem->shortest_pulse, accuracy, flux, error);
}

/* Well below the shortest pulse, and below the fastest of recombination, diffusion and drift. */
static double first_time(const Problem *problem) {
    const Region *region = problem->region;
    double crossing =
        region->length * region->length / region->diffusivity / (10 + region_peclet(region));
    return fmin(finest_time(problem) / 2, fmin(region->lifetime, crossing) / 30);
}

/* A drifting front arrives within 1 / sqrt(Peclet) of the transit time, and needs more samples. */
static double next_time(const Region *region, double time) {
    double transits = time * fabs(region_velocity(region)) / region->length;
    double crowding = transits > 0.1 && transits < 3 ? sqrt(region_peclet(region)) / 4 : 1;
    return time * pow(10, 1 / (SAMPLES_PER_DECADE * fmax(1, fmin(crowding, 5))));
}

/* Lays out the times up to the latest by which any region has settled. */
static bool samples_allocate(Pool *pool, const Problem *problem, size_t nodes, Samples *samples,
                             Error *error) {
    double time = first_time(problem);
    samples->pair_step = time / 100;
    while (time < -1.5 * log(SETTLED) * problem->region->lifetime) {
        samples->times = pool_grow(pool, samples->times, samples->count, sizeof(double));
        if (!pool_ok(pool, error))
            return false;
        samples->times[samples->count++] = time;
        time = next_time(problem->region, time);
    }
    samples->densities = matrix_new(pool, nodes, samples->count * problem->inputs);
    samples->increments = matrix_new(pool, nodes, samples->count * problem->inputs);
    samples->flux = matrix_new(pool, samples->count, problem->inputs);
    samples->steady_densities = matrix_new(pool, nodes, problem->inputs);
    samples->flux_weights = pool_array(pool, nodes, sizeof(double));
    samples->density_weights = pool_array(pool, nodes, sizeof(double));
    samples->steady_flux = pool_array(pool, problem->inputs, sizeof(double));
    return pool_ok(pool, error);
}

/* The mass of the node makes the inner product that of the equation, where diffusion is dissipative
 * and reduced models stay stable. The chance of reaching the junction from there keeps states from
 * being spent on carriers that never do. */
static void weigh_nodes(const Region *region, Samples *samples) {
    const double least_chance = 1e-9;
    const Fem *fem = &samples->fem;
    const double d = region->diffusivity;
    const double v = region_velocity(region);
    const double decay = (v + sqrt(v * v + 4 * d / region->lifetime)) / (2 * d);
    samples->first_free = 1;
    samples->free = fem->mass.size;
    for (size_t i = 0; i < fem->mass.size; i++) {
        samples->flux_weights[i] =
            sqrt(fem->mass.middle[i] * (exp(-decay * fem->mesh.x[i + 1]) + least_chance));
        samples->density_weights[i] = sqrt(fem->mass.middle[i]);
    }
}

static void keep_first(Samples *samples, size_t count) {
    samples->count = samples->flux.rows = count;
    samples->densities.columns = samples->increments.columns = count * samples->flux.columns;
}

/* Each shape of the collection relaxes at its own rate, so no steps in time are needed. Its weight
 * is by the flux that it gives, as a node's is by its chance of collection. */
static bool sample_solid(Pool *pool, const Problem *problem, Samples *samples, Error *error) {
    const Collection *collection = problem->collection;
    if (!samples_allocate(pool, problem, collection->count, samples, error))
        return false;
    const double loss = 1 / problem->region->lifetime;
    size_t taken = 1;
    while (taken < samples->count &&
           exp(-(collection->rates[0] + loss) * samples->times[taken - 1]) > SETTLED)
        taken++;
    keep_first(samples, taken);
    samples->free = collection->count;
    *samples->steady_flux = collection->direct;
    for (size_t t = 0; t < taken; t++)
        samples->flux.data[t] = collection->direct;
    for (size_t k = 0; k < collection->count; k++) {
        const double rate = collection->rates[k] + loss;
        const double steady = samples->steady_densities.data[k] = collection->drives[k] / rate;
        samples->flux_weights[k] = collection->drives[k] == 0
                                       ? 0
                                       : sqrt(fabs(collection->fluxes[k] / collection->drives[k]));
        *samples->steady_flux += collection->fluxes[k] * steady;
        for (size_t t = 0; t < taken; t++) {
            *matrix_at(samples->densities, k, t) = -steady * expm1(-rate * samples->times[t]);
            *matrix_at(samples->increments, k, t) =
                -steady * exp(-rate * samples->times[t]) * expm1(-rate * samples->pair_step);
            samples->flux.data[t] += collection->fluxes[k] * *matrix_at(samples->densities, k, t);
        }
    }
    return true;
}

/* Takes the pair of one input at time number t, and says whether that input has settled. */
static bool sample_pair(Samples *samples, Integrator *integrator, const double *load, size_t t,
                        size_t input, bool *settled, Error *error) {
    const size_t nodes = samples->fem.mesh.count;
    const size_t column = t * samples->flux.columns + input;
    const double *steady = matrix_at(samples->steady_densities, 0, input);
    double duration = samples->times[t] - (t > 0 ? samples->times[t - 1] : 0);
    if (!integrator_advance(integrator, duration, load, load, error) ||
        !integrator_peek(integrator, samples->pair_step, load,
                         matrix_at(samples->increments, 0, column), error))
        return false;
    memcpy(matrix_at(samples->densities, 0, column), integrator->density, nodes * sizeof(double));
    *matrix_at(samples->flux, t, input) =
        fem_flux(&samples->fem, load, integrator->density, integrator->rate);
    *settled &= largest_difference(integrator->density, steady, nodes) <=
                SETTLED * largest_magnitude(steady, nodes);
    return true;
}

bool samples_take(Pool *pool, const Problem *problem, Samples *samples, Error *error) {
    SCRATCH_POOL scratch = {0};
    Matrix loads;
    *samples = (Samples){0};
    if (problem->collection)
        return sample_solid(pool, problem, samples, error);
    Integrator *integrators = pool_array(&scratch, problem->inputs, sizeof *integrators);
    if (!pool_ok(&scratch, error) ||
        !problem_discretise(pool, problem, &samples->fem, &loads, error) ||
        !samples_allocate(pool, problem, samples->fem.mesh.count, samples, error))
        return false;
    weigh_nodes(problem->region, samples);

    const Fem *fem = &samples->fem;
    for (size_t j = 0; j < problem->inputs; j++) {
        double *steady = matrix_at(samples->steady_densities, 0, j);
        if (!integrator_start(&scratch, fem, problem_step_tolerance(problem), &integrators[j],
                              error) ||
            !fem_steady(fem, matrix_at(loads, 0, j), steady, error))
            return false;
        samples->steady_flux[j] = fem_flux(fem, matrix_at(loads, 0, j), steady, (double[2]){0});
    }

    size_t taken = 0;
    for (bool settled = false; !settled && taken < samples->count; taken++) {
        settled = true;
        for (size_t j = 0; j < problem->inputs; j++)
            if (!sample_pair(samples, &integrators[j], matrix_at(loads, 0, j), taken, j, &settled,
                             error))
                return false;
    }
    keep_first(samples, taken);
    return true;
}
