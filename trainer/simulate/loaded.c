#include "trainer/simulate/loaded.h"

#include "trainer/device/layers.h"
#include "trainer/drift/transient.h"
#include "trainer/nonlinear/train.h"

enum { STEPS_A_PROFILE = 4 };

bool simulation_is_loaded(const Device *device, Method method) {
    return method == BY_DRIFT_DIFFUSION || (method == BY_DMD && device->is_nonlinear);
}

typedef struct {
    FILE *stream;
    size_t steps, stride;
    Pool pool;
    const double *dark; /* the first state */
} Profiles;

/* The excess density is that of the minority carriers. */
static void write_profile(void *context, double time, const Drift *drift, const double *state) {
    Profiles *profiles = context;
    if (profiles->steps == 0)
        profiles->dark = pool_copy(&profiles->pool, state, drift_size(drift), sizeof *state);
    if (profiles->steps++ % profiles->stride != 0 || !profiles->dark)
        return;
    for (size_t i = 0; i < drift->grid.count; i++) {
        const GridNode *node = &drift->grid.nodes[i];
        const double *own = &state[UNKNOWNS * i];
        const size_t minority =
            UNKNOWNS * i + (node->side == SIDE_N ? HOLE_DENSITY : ELECTRON_DENSITY);
        fprintf(profiles->stream, "%.15g,%.10g,%.8g,%.8g,%.8g,%.8g\n", time,
                1e4 * (node->x - drift->grid.nodes->x), state[minority] - profiles->dark[minority],
                own[ELECTRON_DENSITY], own[HOLE_DENSITY],
                drift->stack->thermal_voltage *
                    (own[POTENTIAL] - state[drift_size(drift) - UNKNOWNS]));
    }
}

static bool by_drift_diffusion(Pool *pool, const Device *device, const Trial *trial, FILE *stream,
                               Passage *passage, Error *error) {
    if (!device_check_layers(device, error))
        return fail_within(error, "drift-diffusion ");
    const Stack stack = device_stack(device);
    Profiles profiles = {stream, .stride = STEPS_A_PROFILE + trial->dose.count / 100};
    const Onlooker onlooker = {&profiles, write_profile};
    if (stream)
        fputs("time_s,depth_um,density_per_cm3,electrons_per_cm3,holes_per_cm3,potential_V\n",
              stream);
    const bool ok =
        drift_run(pool, &stack, DRIFT_GROWTH, trial, stream ? &onlooker : NULL, passage, error) &&
        pool_ok(&profiles.pool, error);
    pool_free(&profiles.pool);
    return ok;
}

bool simulate_loaded(Pool *pool, const Device *device, const Curve *dose,
                     const SimulationSettings *settings, FILE *profiles, Simulation *simulation,
                     Error *error) {
    const Trial trial = {*dose,
                         {1, (double[]){0}, (double[]){settings->bias}},
                         settings->load * device->area,
                         settings->stop,
                         DRIFT_TOLERANCE};
    NonlinearModel model = {0};
    Passage passage;
    if (settings->method == BY_DRIFT_DIFFUSION
            ? !by_drift_diffusion(pool, device, &trial, profiles, &passage, error)
            : !nonlinear_train_or_recall(device, settings->progress, &model, error) ||
                  !nonlinear_run(pool, &model, &trial, &passage, error))
        return false;
    const Curve total = passage.current;
    *simulation =
        (Simulation){total,
                     {total.count, total.x, pool_array(pool, total.count, sizeof(double))},
                     {{total.count, total.x, passage.delayed[SIDE_N]},
                      {total.count, total.x, passage.delayed[SIDE_P]}},
                     {total.count, total.x, pool_array(pool, total.count, sizeof(double))},
                     .states = (size_t)model.card.states};
    for (size_t i = 0; i < total.count && !pool->failed; i++) {
        simulation->voltage.y[i] = settings->bias + trial.load * (total.y[i] + passage.dark);
        total.y[i] *= device->area;
        passage.delayed[SIDE_N][i] *= device->area;
        passage.delayed[SIDE_P][i] *= device->area;
        simulation->prompt.y[i] =
            total.y[i] - passage.delayed[SIDE_N][i] - passage.delayed[SIDE_P][i];
    }
    return pool_ok(pool, error);
}
