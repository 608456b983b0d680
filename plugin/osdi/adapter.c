/* The junction as an OSDI device: pins, matrix entries, and the calls that ngspice makes.
 *
 * ngspice crashes if setup fails for one model beside a good one. So the first setup only
 * logs a fault and notes it. Then every model fails its second setup, and any evaluation. */
#include "plugin/osdi/clock.h"
#include "plugin/osdi/parameters.h"

#include <stdio.h>

#define EXPORTED __attribute__((visibility("default")))

enum { ANODE, CATHODE, DOSE, PINS };
enum { ENTRIES = 2 * PINS }; /* the rows of anode and cathode; the dose pin draws no current */

typedef struct {
    Clock clock;
    JunctionModel junction;
    const char *name;
    bool faulty;
    bool was_sound; /* at an earlier setup */
    bool awaits_second_setup;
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

EXPORTED void (*osdi_log)(OsdiHandle *handle, const char *message, uint32_t level);

/* The first setup of all models in the circuit. ngspice sets up one circuit at a time. */
static struct { bool is_running, found_fault; } first_setup;

/* ngspice labels every message "debug", so the text itself says "error". */
static void log_fault(OsdiHandle *handle, const Model *model, const char *fault) {
    char message[2 * FAULT_SIZE];
    (void)snprintf(message, sizeof message, "error in photodmd model %.200s: %s\n", model->name,
                   fault);
    if (osdi_log)
        osdi_log(handle, message, OSDI_LOG_FATAL);
    (void)fflush(NULL);
}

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

/* Follows the setups of a model. Its second fails if the first of any model or instance did. */
static bool must_fail(Model *model, bool first) {
    if (first && !first_setup.is_running)
        first_setup.found_fault = false;
    first_setup.is_running = first;
    first_setup.found_fault |= model->faulty;
    const bool fails = !first && model->awaits_second_setup && first_setup.found_fault;
    model->awaits_second_setup = first;
    return fails;
}

static void setup_model(OsdiHandle *handle, void *model_data, const void *simulator_parameters,
                        OsdiSetupResult *result) {
    static const OsdiSetupError LOGGED = {0};
    Model *model = model_data;
    char fault[FAULT_SIZE];
    bool logged = model->faulty;
    model->name = handle->name;
    model->faulty = !junction_model_setup(&model->junction, fault);
    if (model->faulty && model->was_sound)
        fault_set(
            fault,
            "altermod or sens has changed the card; give sens a list of parameters, and reset");
    if (model->faulty && !logged)
        log_fault(handle, model, fault);
    model->was_sound |= !model->faulty;
    *result = (OsdiSetupResult){0, must_fail(model, handle->kind == OSDI_FIRST_SETUP), &LOGGED};
}

static void check_instance(OsdiHandle *handle, Instance *instance, bool has_all_pins) {
    Model *model = instance->model;
    char fault[FAULT_SIZE] = "a pin is missing; the device takes anode, cathode and dose";
    bool logged = instance->faulty || model->faulty;
    instance->altered = false;
    instance->faulty = model->faulty || !has_all_pins ||
                       !junction_setup(&instance->junction, &model->junction, fault);
    if (instance->faulty && !logged)
        log_fault(handle, model, fault);
}

static void setup_instance(OsdiHandle *handle, void *instance_data, void *model_data,
                           double temperature, uint32_t connected_terminals,
                           const void *simulator_parameters, OsdiSetupResult *result) {
    Instance *instance = instance_data;
    Model *model = model_data;
    instance->model = model;
    instance->junction.circuit_temperature = temperature;
    check_instance(handle, instance, connected_terminals >= PINS);
    first_setup.found_fault |= instance->faulty;
    instance->renewed |= first_setup.is_running;
    instance->needs_care = true;
    *result = (OsdiSetupResult){0};

    /* AC sens changes a parameter, sets up and loads the derivatives, with no evaluation. */
    Junction *junction = &instance->junction;
    if (!instance->faulty && junction_is_steady(junction, &model->junction))
        junction_evaluate(junction, &model->junction, junction->operating_point);
}

/* At each frequency, AC sens sets the whole circuit up again, which wipes the solution, and then
 * evaluates it at those zeros. Any other analysis starts with a first guess or a first step. */
static bool lost_operating_point(const Instance *instance, const OsdiEvaluation *at) {
    for (int pin = 0; pin < PINS; pin++)
        if (at->solution[instance->nodes[pin]] != 0)
            return false;
    return !(at->flags & (OSDI_FIRST_GUESS | OSDI_FIRST_STEP)) &&
           junction_is_steady(&instance->junction, &instance->model->junction);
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
    const bool keeps_its_point = instance->renewed && lost_operating_point(instance, at);
    instance->renewed = instance->needs_care = false;
    return keeps_its_point ? 0 : evaluate_sound(instance, model, at);
}

static uint32_t evaluate(OsdiHandle *handle, void *instance_data, void *model,
                         const OsdiEvaluation *at) {
    Instance *instance = instance_data;
    return instance->needs_care ? evaluate_with_care(handle, instance, model, at)
                                : evaluate_sound(instance, model, at);
}

/* The current enters the device at the cathode and leaves it at the anode. */
static void load_residual(void *instance_data, void *model, double *residual) {
    const Instance *instance = instance_data;
    residual[instance->nodes[CATHODE]] += instance->junction.current;
    residual[instance->nodes[ANODE]] -= instance->junction.current;
}

/* The device stores no charge and limits no voltage. */
static void load_nothing(void *instance, void *model, const double *vector) {
}

static void load_rhs(void *instance_data, void *model, double *rhs, const double *solution) {
    const Instance *instance = instance_data;
    rhs[instance->nodes[CATHODE]] -= instance->equivalent_source;
    rhs[instance->nodes[ANODE]] += instance->equivalent_source;
}

static void load_rhs_transient(void *instance, void *model, double *rhs, const double *solution,
                               double alpha) {
    load_rhs(instance, model, rhs, solution);
}

static void load_jacobian(void *instance_data, void *model) {
    const Instance *instance = instance_data;
    const double by_dose = instance->junction.by_dose;
    const double by_voltage = instance->junction.by_voltage;
    *instance->resistive[CATHODE][DOSE] += by_dose;
    *instance->resistive[ANODE][DOSE] -= by_dose;
    if (by_voltage == 0)
        return;
    *instance->resistive[CATHODE][ANODE] += by_voltage;
    *instance->resistive[CATHODE][CATHODE] -= by_voltage;
    *instance->resistive[ANODE][ANODE] -= by_voltage;
    *instance->resistive[ANODE][CATHODE] += by_voltage;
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

#define PIN(name)                                                                                  \
    { name, "V", "A", OSDI_NO_OFFSET, OSDI_NO_OFFSET, OSDI_NO_OFFSET, OSDI_NO_OFFSET, false }

static const OsdiNode NODES[PINS] = {PIN("anode"), PIN("cathode"), PIN("dose")};

static const OsdiMatrixEntry MATRIX[ENTRIES] = {
    {ANODE, ANODE, OSDI_NO_OFFSET, OSDI_ENTRY_RESISTIVE},
    {ANODE, CATHODE, OSDI_NO_OFFSET, OSDI_ENTRY_RESISTIVE},
    {ANODE, DOSE, offsetof(Instance, reactive[ANODE]), OSDI_ENTRY_RESISTIVE | OSDI_ENTRY_REACTIVE},
    {CATHODE, ANODE, OSDI_NO_OFFSET, OSDI_ENTRY_RESISTIVE},
    {CATHODE, CATHODE, OSDI_NO_OFFSET, OSDI_ENTRY_RESISTIVE},
    {CATHODE, DOSE, offsetof(Instance, reactive[CATHODE]),
     OSDI_ENTRY_RESISTIVE | OSDI_ENTRY_REACTIVE},
};

static const OsdiNoiseSource SHOT_NOISE = {"shot", CATHODE, ANODE};

EXPORTED const uint32_t OSDI_VERSION_MAJOR = 0;
EXPORTED const uint32_t OSDI_VERSION_MINOR = 3;
EXPORTED const uint32_t OSDI_NUM_DESCRIPTORS = 1;
EXPORTED const OsdiDescriptor OSDI_DESCRIPTORS[] = {{
    .name = "photodmd",
    .node_count = PINS,
    .terminal_count = PINS,
    .nodes = NODES,
    .entry_count = ENTRIES,
    .entries = MATRIX,
    .noise_sources = &SHOT_NOISE,
    .noise_source_count = 1,
    .parameter_count = INSTANCE_PARAMETERS + MODEL_PARAMETERS,
    .instance_parameter_count = INSTANCE_PARAMETERS,
    .variable_count = VARIABLES,
    .parameters = PARAMETERS,
    .node_map_offset = offsetof(Instance, nodes),
    .resistive_pointers_offset = offsetof(Instance, resistive),
    .state_count = 1, /* unused, but the clock needs a circuit that has an array of states */
    .state_index_offset = offsetof(Instance, state_index),
    .bound_step_offset = offsetof(Instance, junction.longest_step),
    /* ngspice puts data of its own right behind an instance, and expects them aligned. */
    .instance_size = (sizeof(Instance) + 15) / 16 * 16,
    .model_size = sizeof(Model),
    .access = access_parameter,
    .setup_model = setup_model,
    .setup_instance = setup_instance,
    .eval = evaluate,
    .load_noise = load_noise,
    .load_residual_resist = load_residual,
    .load_residual_react = load_nothing,
    .load_limit_rhs_resist = load_nothing,
    .load_limit_rhs_react = load_nothing,
    .load_spice_rhs_dc = load_rhs,
    .load_spice_rhs_tran = load_rhs_transient,
    .load_jacobian_resist = load_jacobian,
    .load_jacobian_react = load_jacobian_reactive,
    .load_jacobian_tran = load_jacobian_transient,
}};
