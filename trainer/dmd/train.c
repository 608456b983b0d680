#include "trainer/dmd/train.h"

#include "trainer/dmd/lifetime.h"
#include "trainer/dmd/regions.h"
#include "trainer/physics/exact.h"

#include <math.h>

static void lower_limit(double *limit, double candidate) {
    if (isfinite(candidate) && (*limit == 0 || candidate < *limit))
        *limit = candidate;
}

static void limit_injection(Model *model, const Region *region, const Samples *samples) {
    const size_t nodes = samples->fem.mesh.count;
    double allowed = LOW_INJECTION * region->doping / model->device->generation;
    lower_limit(&model->max_dose_rate,
                allowed / largest_magnitude(samples->steady_densities.data, nodes));
    for (size_t t = 0; t < samples->count; t++)
        if (t + 1 == samples->count || samples->times[t] >= model->device->shortest_pulse)
            lower_limit(&model->max_dose,
                        allowed * samples->times[t] /
                            largest_magnitude(matrix_at(samples->densities, 0, t), nodes));
}

static bool finish_region(const Regions *regions, Side side, Model *model, Error *error) {
    const Learned *learned = &regions->learned[side];
    const Problem *problem = &regions->problems[side];
    RegionModel *trained = &model->regions[side];
    *trained = (RegionModel){.delayed = learned->flux[0],
                             .nodes = learned->samples.fem.mesh.count,
                             .orders_tried = learned->orders_tried,
                             .order_errors = learned->order_errors};
    if (!lifetime_range(problem, &trained->delayed, regions->references[side],
                        &trained->shortest_lifetime, &trained->longest_lifetime, error))
        return false;
    transfer_scale(&trained->delayed, device_current_per_depth(model->device));
    if (problem->region->doping > 0)
        limit_injection(model, problem->region, &learned->samples);
    return true;
}

/* Measures the finished model as a whole. */
static bool measure(Pool *pool, Model *model, Error *error) {
    SCRATCH_POOL scratch = {0};
    const Transfer delayed[] = {model->regions[SIDE_N].delayed, model->regions[SIDE_P].delayed};
    Transfer exact;
    Reference reference;
    if (!transfer_sum(pool, model->prompt, delayed, SIDES, &model->total, error) ||
        !exact_device(&scratch, model->device, model->device->shortest_pulse, &exact, error) ||
        !reference_new(&scratch, &model->pulses, exact, &reference, error) ||
        !reference_pulse_errors(&reference, &model->total, 0, model->pulse_errors, error))
        return false;
    model->error = largest_magnitude(model->pulse_errors, model->pulses.count);
    return true;
}

static bool refuse(const Model *model, Error *error) {
    const Device *device = model->device;
    bool drifts = false;
    for (Side side = 0; side < SIDES; side++)
        drifts |=
            region_exists(&device->regions[side]) && region_peclet(&device->regions[side]) > 50;
    return fail(error,
                "the best model, with %zu states, has an error of %.2e, above the tolerance of %g "
                "(a region has room for %d states). In [training], raise tolerance above that "
                "error or raise shortest_pulse from %g s%s",
                transfer_states(&model->total), model->error, device->tolerance, RECURRENCE_STATES,
                device->shortest_pulse,
                drifts ? ". Or weaken the field: a region that carriers cross by drift alone is "
                         "better counted in depletion_width"
                       : "");
}

bool train_device(Pool *pool, const Device *device, double refinement, Model *model, Error *error) {
    Shapes shapes;
    Regions regions;
    if (!device_shapes(pool, device, NULL, 1, &shapes, error) ||
        !regions_learn(pool, device, &shapes, refinement, RECURRENCE_STATES, &regions, error))
        return false;

    *model = (Model){.device = device,
                     .prompt = shapes.prompt_depths[0] * device_current_per_depth(device),
                     .pulses = regions.pulses};
    for (Side side = 0; side < SIDES; side++)
        if (shapes.profiles[side] && !finish_region(&regions, side, model, error))
            return false;
    return measure(pool, model, error) &&
           (model->error <= device->tolerance || refuse(model, error));
}
