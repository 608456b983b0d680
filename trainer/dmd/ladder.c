#include "trainer/dmd/ladder.h"

#include "base/parallel.h"
#include "trainer/device/derive.h"
#include "trainer/dmd/refit.h"
#include "trainer/dmd/stored.h"
#include "trainer/physics/response.h"

#include <math.h>
#include <stdatomic.h>

/* Rungs are 1 um times the powers of this, in each side. Between two, a current that goes as a sum
 * of area, edge and corner comes out at most 0.7% high. */
static const double RUNG_RATIO = 1.6;
static const double FIRST_RUNG = 1e-4;

/* A model whose refit leaves more than this is trained in its own size instead. */
static const double MOST_MISFIT = 0.008;

enum { CORNERS = 4 };

/* Sizes to train over all cores. */
typedef struct {
    const Device *device;
    Progress *progress;
    size_t count;
    Footprint *footprints;
    Pool *pools;
    Model *models;
    atomic_size_t done;
} Batch;

static void free_batch(Batch *batch) {
    for (size_t k = 0; batch->pools && k < batch->count; k++)
        pool_free(&batch->pools[k]);
}

static const Device *resized(Pool *pool, const Device *device, Footprint footprint) {
    const Device own = device_resized(device, footprint.x_size, footprint.y_size);
    return pool_copy(pool, &own, 1, sizeof own);
}

static bool train_one(void *context, size_t index, Error *error) {
    Batch *batch = context;
    Pool *pool = &batch->pools[index];
    const Footprint footprint = batch->footprints[index];
    const Device *device = resized(pool, batch->device, footprint);
    if (!pool_ok(pool, error) || !train_or_recall(pool, device, &batch->models[index], error))
        return fail_within(error, "at %.4g um by %.4g um, ", 1e4 * footprint.x_size,
                           1e4 * footprint.y_size);
    progress_tell(batch->progress, "training junctions",
                  (double)++batch->done / (double)batch->count);
    return true;
}

static bool train_batch(Pool *pool, Batch *batch, Error *error) {
    batch->pools = pool_array(pool, batch->count, sizeof(Pool));
    batch->models = pool_array(pool, batch->count, sizeof(Model));
    return pool_ok(pool, error) && parallel_for(batch->count, train_one, batch, error);
}

/* Its index in the batch, which gains it if it is new. The sides may change places. */
static size_t place_in(Batch *batch, Footprint footprint) {
    footprint = (Footprint){fmax(footprint.x_size, footprint.y_size),
                            fmin(footprint.x_size, footprint.y_size)};
    size_t k = 0;
    while (k < batch->count && (batch->footprints[k].x_size != footprint.x_size ||
                                batch->footprints[k].y_size != footprint.y_size))
        k++;
    batch->footprints[k] = footprint;
    batch->count += k == batch->count;
    return k;
}

/* The rungs around a footprint, and the weight of each. */
typedef struct {
    size_t rungs[CORNERS];
    double weights[CORNERS];
} Stencil;

static Stencil stencil_of(Batch *ladder, Footprint footprint) {
    const double x = log(footprint.x_size / FIRST_RUNG) / log(RUNG_RATIO);
    const double y = log(footprint.y_size / FIRST_RUNG) / log(RUNG_RATIO);
    Stencil stencil;
    for (size_t k = 0; k < CORNERS; k++) {
        const double i = floor(x) + (k == 1 || k == 3);
        const double j = floor(y) + (k >= 2);
        stencil.rungs[k] = place_in(
            ladder, (Footprint){FIRST_RUNG * pow(RUNG_RATIO, i), FIRST_RUNG * pow(RUNG_RATIO, j)});
        stencil.weights[k] = (1 - fabs(x - i)) * (1 - fabs(y - j));
    }
    return stencil;
}

static void scale_law(Law *law, double factor) {
    for (size_t k = 0; k < LAW_TERMS; k++)
        law->terms[k] *= factor;
}

static void scale_region(Model *model, Side side, double factor) {
    RegionLaws *laws = &model->thermal.regions[side];
    transfer_scale(&model->regions[side].delayed, factor);
    scale_law(&laws->direct, factor);
    for (size_t k = 0; k < RECURRENCE_STATES; k++) {
        scale_law(&laws->real[k], factor);
        scale_law(&laws->imaginary[k], factor);
    }
}

/* A copy of a model in another footprint, with every current in proportion to the area. */
static bool adopt(Pool *pool, const Model *trained, Footprint footprint, Model *model,
                  Error *error) {
    *model = *trained;
    model->device = resized(pool, trained->device, footprint);
    for (RegionModel *region = model->regions; region < model->regions + SIDES; region++)
        region->delayed.modes =
            pool_copy(pool, region->delayed.modes, region->delayed.count, sizeof(Mode));
    if (!pool_ok(pool, error))
        return false;
    const double factor = model->device->area / trained->device->area;
    model->prompt *= factor;
    for (Side side = 0; side < SIDES; side++)
        scale_region(model, side, factor);
    return model_add_up(pool, model, error);
}

/* The substrate keeps the poles of the nearest rung, but for the slowest, which moves with the size
 * of the cell. Its residues are fitted to the interpolated response. */
static bool interpolate(const Batch *ladder, const Stencil *stencil, Model *model, double *misfit,
                        Error *error) {
    const Side side = model->device->geometry.substrate;
    Transfer *delayed = &model->regions[side].delayed;
    const double slowest = transfer_slowest_time(delayed);
    Spectrum spectrum = spectrum_new(delayed, model->device->shortest_pulse);
    double slowing = 0;
    for (size_t k = 0; k < CORNERS; k++) {
        const Transfer *rung = &ladder->models[stencil->rungs[k]].regions[side].delayed;
        slowing +=
            rung->count > 0 ? stencil->weights[k] * log(transfer_slowest_time(rung) / slowest) : 0;
        for (size_t f = 0; f < spectrum.count; f++)
            spectrum.values[f] +=
                stencil->weights[k] * clog(transfer_at(rung, spectrum.omegas[f] * I) /
                                           transfer_at(delayed, spectrum.omegas[f] * I));
    }
    for (size_t f = 0; f < spectrum.count; f++)
        spectrum.values[f] =
            cexp(spectrum.values[f]) * transfer_at(delayed, spectrum.omegas[f] * I);
    scale_region(model, side, creal(spectrum.values[0] / transfer_at(delayed, 0)));
    if (delayed->count > 0) { /* unless it would then be unstable at a long lifetime */
        const double complex pole = delayed->modes->pole * exp(-slowing);
        if (creal(pole) + 1 / model->device->regions[side].lifetime < 0)
            delayed->modes->pole = pole;
    }
    model->is_interpolated = true;
    model->error = LADDER_ERROR;
    return transfer_refit(delayed, &spectrum, misfit, error);
}

/* Leaves a model without a device if it has to be trained in its own size. */
static bool climb(Pool *pool, const Batch *ladder, const Stencil *stencil, Footprint footprint,
                  Model *model, Error *error) {
    size_t nearest = 0;
    double misfit = 0;
    for (size_t k = 1; k < CORNERS; k++)
        nearest = stencil->weights[k] > stencil->weights[nearest] ? k : nearest;
    if (!adopt(pool, &ladder->models[stencil->rungs[nearest]], footprint, model, error) ||
        !interpolate(ladder, stencil, model, &misfit, error))
        return false;
    if (!(misfit <= MOST_MISFIT))
        model->device = NULL;
    return model_add_up(pool, model, error);
}

bool ladder_train(Pool *pool, const Device *device, const Footprint *footprints, size_t count,
                  Progress *progress, Model *models, Error *error) {
    SCRATCH_POOL scratch = {0};
    __attribute__((cleanup(free_batch))) Batch ladder = {
        device, progress, 0, pool_array(&scratch, CORNERS * count + 1, sizeof(Footprint))};
    __attribute__((cleanup(free_batch)))
    Batch own = {device, progress, 0, pool_array(&scratch, count + 1, sizeof(Footprint))};
    Stencil *stencils = pool_array(&scratch, count, sizeof *stencils);
    if (!pool_ok(&scratch, error))
        return false;
    for (size_t k = 0; k < count; k++) {
        stencils[k] = stencil_of(&ladder, footprints[k]);
        models[k].device = NULL;
    }
    const bool is_worth_it = ladder.count < count;
    if (is_worth_it && !train_batch(&scratch, &ladder, error))
        return false;
    for (size_t k = 0; k < count; k++) {
        if (is_worth_it && !climb(pool, &ladder, &stencils[k], footprints[k], &models[k], error))
            return false;
        if (!models[k].device)
            place_in(&own, footprints[k]);
    }
    if (!train_batch(&scratch, &own, error))
        return false;
    for (size_t k = 0; k < count; k++)
        if (!models[k].device && !adopt(pool, &own.models[place_in(&own, footprints[k])],
                                        footprints[k], &models[k], error))
            return false;
    return true;
}
