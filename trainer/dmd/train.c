#include "trainer/dmd/train.h"

#include "trainer/cell/reference.h"
#include "trainer/device/layers.h"
#include "trainer/dmd/lifetime.h"
#include "trainer/dmd/regions.h"
#include "trainer/dmd/temperature.h"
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

/* The samples of a solid region are no densities. Its highest density is about the generation that
 * a carrier sees, times the time for which the slowest of them stay. */
static void limit_solid_injection(Model *model, const Problem *problem) {
    const Region *region = problem->region;
    const Profile *profile = problem->profiles;
    const double allowed = LOW_INJECTION * region->doping / model->device->generation;
    const double reach = fmin(region->length, sqrt(region->diffusivity * region->lifetime));
    double peak = largest_magnitude(profile->shape.y, profile->shape.count);
    if (profile->growth < 0)
        peak *= fmin(1, -1 / profile->growth / sqrt(region->diffusivity * problem->shortest_pulse));
    const double mean = fmin(peak, 2 * creal(profile_integral(profile, 0, region->length, 0, 0)) /
                                       exp(profile->offset) / reach);
    const double stay =
        fmin(region->lifetime, 4 / M_PI / (problem->collection->rates[0] + 1 / region->lifetime));
    lower_limit(&model->max_dose_rate, allowed / (mean * stay));
    lower_limit(&model->max_dose, allowed / peak);
}

static bool finish_region(const Regions *regions, Side side, Model *model, Error *error) {
    const Learned *learned = &regions->learned[side];
    const Problem *problem = &regions->problems[side];
    RegionModel *trained = &model->regions[side];
    *trained = (RegionModel){.delayed = learned->flux[0],
                             .nodes = problem->collection ? problem->collection->nodes
                                                          : learned->samples.fem.mesh.count,
                             .orders_tried = learned->orders_tried,
                             .order_errors = learned->order_errors};
    if (!lifetime_range(problem, &trained->delayed, regions->references[side],
                        &trained->shortest_lifetime, &trained->longest_lifetime, error))
        return false;
    transfer_scale(&trained->delayed, device_current_per_depth(model->device));
    if (problem->region->doping > 0 && problem->collection)
        limit_solid_injection(model, problem);
    else if (problem->region->doping > 0)
        limit_injection(model, problem->region, &learned->samples);
    return true;
}

/* Elements of a lower degree have several times the error, so their difference errs on the high
 * side. */
static bool estimate_mesh_error(const Regions *regions, const Transfer *coarse, Model *model,
                                Error *error) {
    double errors[MOST_WIDTHS];
    if (!reference_pulse_errors(regions->references[model->device->geometry.substrate], coarse, 0,
                                errors, error))
        return false;
    model->mesh_error = largest_magnitude(errors, model->pulses.count);
    return true;
}

/* Measures the finished model as a whole. */
static bool measure(Pool *pool, const Regions *regions, Model *model, Error *error) {
    SCRATCH_POOL scratch = {0};
    const double per_depth = device_current_per_depth(model->device);
    const Transfer delayed[] = {model->regions[SIDE_N].delayed, model->regions[SIDE_P].delayed};
    const Transfer fluxes[] = {regions->references[SIDE_N]->transfer,
                               regions->references[SIDE_P]->transfer};
    Reference reference;
    if (!transfer_sum(pool, model->prompt, delayed, SIDES, &model->total, error) ||
        !transfer_sum(pool, model->prompt / per_depth, fluxes, SIDES, &model->reference, error))
        return false;
    transfer_scale(&model->reference, per_depth);
    if (!reference_new(&scratch, &model->pulses, model->reference, &reference, error) ||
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

bool train_device(Pool *pool, const Device *device, Training training, Model *model, Error *error) {
    Shapes shapes;
    Regions regions;
    progress_tell(training.progress, "solving and learning", 0);
    if (!device_check_linear(device, error) ||
        !device_shapes(pool, device, NULL, 1, &shapes, error) ||
        !regions_learn(pool, device, &shapes,
                       (Meshing){training.refinement > 0 ? training.refinement : 1, FOR_FLUX},
                       RECURRENCE_STATES, &regions, error))
        return false;

    progress_tell(training.progress, "measuring", 0.5);
    *model = (Model){.device = device,
                     .prompt = shapes.prompt_depths[0] * device_current_per_depth(device),
                     .pulses = regions.pulses};
    for (Side side = 0; side < SIDES; side++)
        if (shapes.profiles[side] && !finish_region(&regions, side, model, error))
            return false;
    if (!measure(pool, &regions, model, error))
        return false;
    const double fraction = collected(model, &shapes);
    if (fraction == 0)
        return fail(error,
                    "no current reaches the junction; check [radiation] against the depth of the "
                    "device, %g um",
                    1e4 * device_thickness(device));
    if (model->error > device->tolerance)
        return refuse(model, fraction, error);
    Transfer coarse = {0};
    const Fidelity fidelity = {device->shortest_pulse, .degree = COARSE_DEGREE};
    if (device_is_solid(device) &&
        (!reference_region(pool, device, device->geometry.substrate, fidelity, &coarse, error) ||
         !estimate_mesh_error(&regions, &coarse, model, error)))
        return false;
    progress_tell(training.progress, "following the temperature", 0.7);
    return !device->is_silicon || temperature_laws_learn(&coarse, model, error);
}
