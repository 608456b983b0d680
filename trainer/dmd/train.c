#include "trainer/dmd/train.h"

#include "trainer/dmd/lifetime.h"
#include "trainer/physics/exact.h"

#include <math.h>

/* Bias and lifetime change the balance of the three currents, so each region is held to its own
 * peak. Only this fraction of the other currents counts toward it. */
static const double SLACK = 0.01;

/* The closed form of the device, with the flux as a depth in cm. */
typedef struct {
    double prompt;
    Profile profiles[SIDES];
    Reference references[SIDES];
} Truth;

static bool truth_of(Pool *pool, const Device *device, const Pulses *pulses, Truth *truth,
                     Error *error) {
    if (!device_prompt_depth(device, &truth->prompt, error))
        return false;
    for (Side side = 0; side < SIDES; side++) {
        const Region *region = &device->regions[side];
        Transfer exact = {0};
        if (region_exists(region) &&
            (!device_profile(pool, device, side, &truth->profiles[side], error) ||
             !exact_transfer(pool, region, &truth->profiles[side], AT_JUNCTION,
                             device->shortest_pulse, EXACT_ACCURACY, &exact, error)))
            return false;
        if (!reference_new(pool, pulses, exact, &truth->references[side], error))
            return false;
    }
    for (Side side = 0; side < SIDES; side++)
        for (size_t k = 0; k < pulses->count; k++)
            truth->references[side].slack[k] =
                SLACK * (truth->prompt + truth->references[!side].peaks[k]);
    return true;
}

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

static bool train_region(Pool *pool, const Truth *truth, Side side, double refinement, Model *model,
                         Error *error) {
    const Device *device = model->device;
    const Region *region = &device->regions[side];
    const Problem problem = {
        region, &truth->profiles[side], 1, device->shortest_pulse, device->tolerance, refinement};
    const Reference *reference = &truth->references[side];
    RegionModel *trained = &model->regions[side];
    Learned learned;
    if (!learn_region(pool, &problem, reference, RECURRENCE_STATES, &learned, error) ||
        !lifetime_range(&problem, learned.flux, reference, &trained->shortest_lifetime,
                        &trained->longest_lifetime, error))
        return false;

    trained->delayed = learned.flux[0];
    transfer_scale(&trained->delayed, device_current_per_depth(device));
    trained->nodes = learned.samples.fem.mesh.count;
    trained->orders_tried = learned.orders_tried;
    trained->order_errors = learned.order_errors;
    if (region->doping > 0)
        limit_injection(model, region, &learned.samples);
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
    SCRATCH_POOL scratch = {0};
    Truth truth;
    *model = (Model){.device = device};
    double lifetime = fmax(device->regions[SIDE_N].lifetime, device->regions[SIDE_P].lifetime);
    if (!pulses_new(pool, device->shortest_pulse, 2, lifetime, &model->pulses, error) ||
        !truth_of(&scratch, device, &model->pulses, &truth, error))
        return false;

    model->prompt = truth.prompt * device_current_per_depth(device);
    for (Side side = 0; side < SIDES; side++)
        if (region_exists(&device->regions[side]) &&
            !train_region(pool, &truth, side, refinement, model, error))
            return false;
    return measure(pool, model, error) &&
           (model->error <= device->tolerance || refuse(model, error));
}
