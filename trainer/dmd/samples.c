#include "trainer/dmd/samples.h"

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
static bool samples_allocate(Pool *pool, const Problem *problem, Samples *samples, Error *error) {
    const size_t nodes = samples->fem.mesh.count;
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
    samples->steady_flux = pool_array(pool, problem->inputs, sizeof(double));
    return pool_ok(pool, error);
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
    Integrator *integrators = pool_array(&scratch, problem->inputs, sizeof *integrators);
    if (!pool_ok(&scratch, error) ||
        !problem_discretise(pool, problem, &samples->fem, &loads, error) ||
        !samples_allocate(pool, problem, samples, error))
        return false;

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
    samples->count = samples->flux.rows = taken;
    samples->densities.columns = samples->increments.columns = taken * problem->inputs;
    return true;
}
