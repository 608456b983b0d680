#include "trainer/dmd/train.h"

#include "trainer/dmd/lifetime.h"
#include "trainer/dmd/regions.h"
#include "trainer/physics/exact.h"

#include <math.h>

/* Collecting less than this, the current is a far tail of the density, and hard to learn. */
static const double FAR_TAIL = 1e-3;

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

/* The fraction of all generated carriers that the junction collects. */
static double collected(const Model *model, const Shapes *shapes) {
    double generated = shapes->prompt_depths[0];
    for (Side side = 0; side < SIDES; side++)
        if (shapes->profiles[side])
            generated += creal(profile_integral(shapes->profiles[side], 0,
                                                model->device->regions[side].length, 0, 0));
    const double current = creal(transfer_at(&model->total, 0));
    return current > 0 ? current / device_current_per_depth(model->device) / generated : 0;
}

static bool refuse(const Model *model, double fraction_collected, Error *error) {
    const Device *device = model->device;
    bool drifts = false;
    for (Side side = 0; side < SIDES; side++)
        drifts |=
            region_exists(&device->regions[side]) && region_peclet(&device->regions[side]) > 50;
    error_set(error,
              "In [training], raise tolerance above that error or raise shortest_pulse from %g s%s",
              device->shortest_pulse,
              drifts ? ". Or weaken the field: a region that carriers cross by drift alone is "
                       "better counted in depletion_width"
                     : "");
    if (!drifts && (device->profile.count > 0 || isfinite(device->absorption_length)) &&
        fraction_collected < FAR_TAIL)
        error_prefix(
            error,
            "Only %.1e of the carriers reach the junction, so check [radiation] against the "
            "lengths and lifetimes. ",
            fraction_collected);
    return fail_within(
        error,
        "the best model, with %zu states, has an error of %.2e, above the tolerance of %g "
        "(a region has room for %d states). ",
        transfer_states(&model->total), model->error, device->tolerance, RECURRENCE_STATES);
}

bool train_device(Pool *pool, const Device *device, double refinement, Model *model, Error *error) {
    Shapes shapes;
    Regions regions;
    if (!device_shapes(pool, device, NULL, 1, &shapes, error) ||
        !regions_learn(pool, device, &shapes, (Meshing){refinement, FOR_FLUX}, RECURRENCE_STATES,
                       &regions, error))
        return false;

    *model = (Model){.device = device,
                     .prompt = shapes.prompt_depths[0] * device_current_per_depth(device),
                     .pulses = regions.pulses};
    for (Side side = 0; side < SIDES; side++)
        if (shapes.profiles[side] && !finish_region(&regions, side, model, error))
            return false;
    if (!measure(pool, model, error))
        return false;
    const double fraction = collected(model, &shapes);
    if (fraction == 0)
        return fail(error,
                    "no current reaches the junction; check [radiation] against the depth of the "
                    "device, %g um",
                    1e4 * device_thickness(device));
    return model->error <= device->tolerance || refuse(model, fraction, error);
}
