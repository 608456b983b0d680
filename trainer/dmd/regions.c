#include "trainer/dmd/regions.h"

#include "trainer/physics/exact.h"

#include <math.h>
#include <string.h>

/* Bias and lifetime change the balance of the three currents, so each region is held to its own
 * peak. Only this fraction of the other currents counts toward it. */
static const double SLACK = 0.01;

bool region_problem(Pool *pool, const Device *device, const Shapes *shapes, Side side,
                    Meshing meshing, Problem *problem, Error *error) {
    *problem = (Problem){&device->regions[side], shapes->profiles[side], shapes->count,
                         device->shortest_pulse, device->tolerance,      meshing};
    if (!region_is_solid(device, side))
        return true;
    Collection *collection = pool_array(pool, 1, sizeof *collection);
    Device finer = *device;
    finer.tolerance /= meshing.refinement * meshing.refinement;
    problem->collection = collection;
    return pool_ok(pool, error) && collection_solve(pool, &finer, FINE_DEGREE, collection, error);
}

/* The shapes act together, so each is judged against the largest peak among them. */
static bool references_of(Pool *pool, const Problem *problem, const Pulses *pulses,
                          Reference **references, Error *error) {
    double peaks[MOST_WIDTHS] = {0};
    *references = pool_array(pool, problem->inputs, sizeof **references);
    if (!pool_ok(pool, error))
        return false;
    for (size_t j = 0; problem->profiles && j < problem->inputs; j++) {
        Transfer exact;
        if (!problem_reference(pool, problem, j, problem->region->lifetime, EXACT_ACCURACY, &exact,
                               error) ||
            !reference_new(pool, pulses, exact, &(*references)[j], error))
            return false;
        for (size_t k = 0; k < pulses->count; k++)
            peaks[k] = fmax(peaks[k], (*references)[j].peaks[k]);
    }
    for (size_t j = 0; j < problem->inputs; j++)
        memcpy((*references)[j].peaks, peaks, sizeof peaks);
    return true;
}

static bool learn_both(Pool *pool, const Device *device, const Shapes *shapes, Meshing meshing,
                       size_t most_states, Regions *regions, Error *error) {
    const double lifetime =
        fmax(device->regions[SIDE_N].lifetime, device->regions[SIDE_P].lifetime);
    const double prompt = largest_magnitude(shapes->prompt_depths, shapes->count);
    *regions = (Regions){0};
    if (!pulses_new(pool, device->shortest_pulse, 2, lifetime, &regions->pulses, error))
        return false;
    for (Side side = 0; side < SIDES; side++) {
        if (!region_problem(pool, device, shapes, side, meshing, &regions->problems[side], error) ||
            !references_of(pool, &regions->problems[side], &regions->pulses,
                           &regions->references[side], error))
            return false;
    }
    for (Side side = 0; side < SIDES; side++) {
        for (size_t j = 0; j < shapes->count; j++)
            for (size_t k = 0; k < regions->pulses.count; k++)
                regions->references[side][j].slack[k] =
                    SLACK * (prompt + regions->references[!side]->peaks[k]);
        if (shapes->profiles[side] &&
            !learn_region(pool, &regions->problems[side], regions->references[side], most_states,
                          &regions->learned[side], error))
            return false;
    }
    return true;
}

/* A solid region's samples are its reference too, so a finer solution starts all over. */
bool regions_learn(Pool *pool, const Device *device, const Shapes *shapes, Meshing meshing,
                   size_t most_states, Regions *regions, Error *error) {
    if (!learn_both(pool, device, shapes, meshing, most_states, regions, error))
        return false;
    meshing.refinement *= 4;
    return !device_is_solid(device) ||
           regions->learned[device->geometry.substrate].error <= device->tolerance ||
           learn_both(pool, device, shapes, meshing, most_states, regions, error);
}
