/* The linear junction as an OSDI device: pins, matrix entries, and the calls that ngspice makes. */
#include "plugin/osdi/clock.h"
#include "plugin/osdi/devices.h"
#include "plugin/osdi/faults.h"
#include "plugin/osdi/parameters.h"

typedef struct {
    Clock clock;
    JunctionModel junction;
    ModelStatus status;
} Model;

typedef struct {
    uint32_t nodes[PINS];
    bool needs_care; /* one of the next three may be set */
    bool faulty;
    bool altered;               /* since its last setup */
    bool renewed;               /* a first setup has come since its last evaluation */
    double *resistive[2][PINS]; /* by row and column */
    double equivalent_source;   /* the current less its linear terms */
    Junction junction;
    double *reactive[2]; /* by row, in the column of the dose */
    Model *model;        /* NULL until the first setup */
    uint32_t state_index;
} Instance;

static void *access_parameter(void *instance_data, void *model_data, uint32_t id, uint32_t flags) {
    Instance *instance = instance_data;
    Model *model = model_data;
    if (instance && instance->model && (flags & OSDI_ACCESS_WRITES)) { /* alter sets nothing up */
        junction_unshare(&instance->junction, &instance->model->junction);
        instance->altered = instance->needs_care = true;
    }
    return parameter_value(instance ? &instance->junction : NULL,
                           model ? &model->junction.card : NULL, id, flags & OSDI_ACCESS_WRITES);
}

static void setup_model(OsdiHandle *handle, void *model_data, const void *simulator_parameters,
                        OsdiSetupResult *result) {
    Model *model = model_data;
    char fault[FAULT_SIZE];
    faults_set_up_model(handle, &model->status,
                        junction_model_setup(&model->junction, fault) ? NULL : fault, result);
}

static void check_instance(OsdiHandle *handle, Instance *instance, bool has_all_pins) {
    Model *model = instance->model;
    char fault[FAULT_SIZE] = MISSING_PIN;
    const bool sound = !model->status.faulty && has_all_pins &&
                       junction_setup(&instance->junction, &model->junction, fault);
    instance->altered = false;
    faults_check_instance(handle, &model->status, sound ? NULL : fault, &instance->faulty);
}

static void setup_instance(OsdiHandle *handle, void *instance_data, void *model_data,
                           double temperature, uint32_t connected_terminals,
                           const void *simulator_parameters, OsdiSetupResult *result) {
    Instance *instance = instance_data;
    Model *model = model_data;
    instance->model = model;
    instance->junction.settings.circuit_temperature = temperature;
    check_instance(handle, instance, connected_terminals >= PINS);
    instance->renewed |= faults_in_first_setup();
    instance->needs_care = true;
    *result = (OsdiSetupResult){0};

    /* AC sens changes a parameter, sets up and loads the derivatives, with no evaluation. */
    Junction *junction = &instance->junction;
    if (!instance->faulty && junction_is_steady(junction, &model->junction))
        junction_evaluate(junction, &model->junction, junction->operating_point);
}

/* This is the plugin's inner loop, so the calls on its usual path are inlined. */
__attribute__((flatten)) static uint32_t evaluate_sound(Instance *instance, Model *model,
                                                        const OsdiEvaluation *at) {
    Junction *junction = &instance->junction;
    double voltage = at->solution[instance->nodes[ANODE]] - at->solution[instance->nodes[CATHODE]];
    double dose = at->solution[instance->nodes[DOSE]];
    junction_evaluate(junction, &model->junction,
                      (Bias){clock_read(&model->clock, at), voltage, dose, instance->nodes[DOSE]});
    instance->equivalent_source =
        junction->current - junction->by_voltage * voltage - junction->by_dose * dose;
    return 0;
}

__attribute__((noinline)) static uint32_t
evaluate_with_care(OsdiHandle *handle, Instance *instance, Model *model, const OsdiEvaluation *at) {
    if (instance->altered && !instance->faulty)
        check_instance(handle, instance, true);
    if (instance->faulty)
        return OSDI_EVAL_FATAL;
    const bool keeps_its_point = instance->renewed && solution_is_wiped(at, instance->nodes) &&
                                 junction_is_steady(&instance->junction, &model->junction);
    instance->renewed = instance->needs_care = false;
    return keeps_its_point ? 0 : evaluate_sound(instance, model, at);
}

static uint32_t evaluate(OsdiHandle *handle, void *instance_data, void *model,
                         const OsdiEvaluation *at) {
    Instance *instance = instance_data;
    return instance->needs_care ? evaluate_with_care(handle, instance, model, at)
                                : evaluate_sound(instance, model, at);
}

static void load_residual(void *instance_data, void *model, double *residual) {
    const Instance *instance = instance_data;
    stamp_current(residual, instance->nodes, instance->junction.current);
}

static void load_rhs(void *instance_data, void *model, double *rhs, const double *solution) {
    const Instance *instance = instance_data;
    stamp_current(rhs, instance->nodes, -instance->equivalent_source);
}

static void load_rhs_transient(void *instance, void *model, double *rhs, const double *solution,
                               double alpha) {
    load_rhs(instance, model, rhs, solution);
}

static void load_jacobian(void *instance_data, void *model) {
    Instance *instance = instance_data;
    stamp_derivatives(instance->resistive, instance->junction.by_voltage,
                      instance->junction.by_dose);
}

static void load_jacobian_transient(void *instance, void *model, double alpha) {
    load_jacobian(instance, model);
}

/* In AC, ngspice calls this after load_jacobian at each frequency, so it can add the whole of
 * H(j omega) - H(0), real part included. */
static void load_jacobian_reactive(void *instance_data, void *model_data, double omega) {
    const Instance *instance = instance_data;
    const Model *model = model_data;
    if (instance->faulty)
        return;
    double complex gain = junction_dynamic_gain(&instance->junction, &model->junction, omega);
    *instance->resistive[CATHODE][DOSE] += creal(gain);
    *instance->resistive[ANODE][DOSE] -= creal(gain);
    *instance->reactive[CATHODE] += cimag(gain);
    *instance->reactive[ANODE] -= cimag(gain);
}

static void load_noise(void *instance_data, void *model, double frequency, double *densities) {
    const Instance *instance = instance_data;
    densities[0] = junction_shot_noise(&instance->junction);
}

static const OsdiMatrixEntry MATRIX[ENTRIES] = {
    {ANODE, ANODE, OSDI_NO_OFFSET, OSDI_ENTRY_RESISTIVE},
    {ANODE, CATHODE, OSDI_NO_OFFSET, OSDI_ENTRY_RESISTIVE},
    {ANODE, DOSE, offsetof(Instance, reactive[ANODE]), OSDI_ENTRY_RESISTIVE | OSDI_ENTRY_REACTIVE},
    {CATHODE, ANODE, OSDI_NO_OFFSET, OSDI_ENTRY_RESISTIVE},
    {CATHODE, CATHODE, OSDI_NO_OFFSET, OSDI_ENTRY_RESISTIVE},
    {CATHODE, DOSE, offsetof(Instance, reactive[CATHODE]),
     OSDI_ENTRY_RESISTIVE | OSDI_ENTRY_REACTIVE},
};

const OsdiDescriptor LINEAR_DEVICE = {
    .name = "photodmd",
    JUNCTION_LAYOUT(MATRIX),
    .parameter_count = INSTANCE_PARAMETERS + MODEL_PARAMETERS,
    .instance_parameter_count = INSTANCE_PARAMETERS,
    .variable_count = VARIABLES,
    .parameters = PARAMETERS,
    .bound_step_offset = offsetof(Instance, junction.longest_step),
    .access = access_parameter,
    .setup_model = setup_model,
    .setup_instance = setup_instance,
    .eval = evaluate,
    .load_noise = load_noise,
    .load_residual_resist = load_residual,
    .load_spice_rhs_dc = load_rhs,
    .load_spice_rhs_tran = load_rhs_transient,
    .load_jacobian_resist = load_jacobian,
    .load_jacobian_react = load_jacobian_reactive,
    .load_jacobian_tran = load_jacobian_transient,
};
