/* A bank of linear junctions as one OSDI device, since most of an instance's cost is ngspice's own.
 * Its pins are those of one junction, and then the anode and cathode of each further one. */
#include "plugin/model/bank.h"

#include "plugin/model/depletion.h"
#include "plugin/osdi/clock.h"
#include "plugin/osdi/devices.h"
#include "plugin/osdi/faults.h"
#include "plugin/osdi/parameters.h"

#include <stddef.h>
#include <stdio.h>
#include <string.h>

enum {
    BANK_PINS = 2 * BANK_SLOTS + 1,
    OWN = BANK_SLOTS, /* parameters, which those of one junction follow */
    SHARED = INSTANCE_PARAMETERS + MODEL_PARAMETERS
};

typedef struct {
    Clock clock;
    JunctionModel junction;
    ModelStatus status;
} Model;

typedef struct {
    double area, current, by_voltage, by_dose;
    double equivalent_source;
} Slot;

typedef struct {
    uint32_t nodes[BANK_PINS], state_index;
    size_t used; /* the slots up to the last with an area */
    bool faulty, altered, renewed;
    Slot slots[BANK_SLOTS];
    double *resistive[BANK_SLOTS][2][PINS], *reactive[BANK_SLOTS][2];
    Model *model;
    Junction junction; /* of area 1, at no bias */
} Instance;

static uint32_t pin_of(size_t slot, int pin) {
    return (uint32_t)(slot == 0 || pin == DOSE ? (size_t)pin : 2 * slot + 1 + (size_t)pin);
}

static void *access_parameter(void *instance_data, void *model_data, uint32_t id, uint32_t flags) {
    Instance *instance = instance_data;
    Model *model = model_data;
    const bool writes = flags & OSDI_ACCESS_WRITES;
    if (instance && instance->model && writes) { /* alter sets nothing up */
        if (id >= OWN)
            junction_unshare(&instance->junction, &instance->model->junction);
        instance->altered = true;
    }
    if (id < OWN)
        return instance ? &instance->slots[id].area : NULL;
    if (id >= OWN + SHARED)
        return instance && id < OWN + SHARED + BANK_SLOTS
                   ? &instance->slots[id - OWN - SHARED].current
                   : NULL;
    return parameter_value(instance ? &instance->junction : NULL,
                           model ? &model->junction.card : NULL, id - OWN, writes);
}

static void setup_model(OsdiHandle *handle, void *model_data, const void *simulator_parameters,
                        OsdiSetupResult *result) {
    Model *model = model_data;
    char fault[FAULT_SIZE];
    faults_set_up_model(handle, &model->status,
                        junction_model_setup(&model->junction, fault) ? NULL : fault, result);
}

static bool count_slots(Instance *instance, char fault[FAULT_SIZE]) {
    instance->used = 0;
    for (size_t k = 0; k < BANK_SLOTS; k++) {
        const double area = instance->slots[k].area;
        if (!(area >= 0 && isfinite(area)))
            return fault_set(fault, "area%zu=%g must be finite and not negative", k + 1, area);
        instance->used = area > 0 ? k + 1 : instance->used;
    }
    return true;
}

static void check_instance(OsdiHandle *handle, Instance *instance, bool has_all_pins) {
    Model *model = instance->model;
    char fault[FAULT_SIZE] = "a pin is missing; a bank takes 65";
    const bool sound = !model->status.faulty && has_all_pins && count_slots(instance, fault) &&
                       junction_setup(&instance->junction, &model->junction, fault);
    instance->altered = false;
    faults_check_instance(handle, &model->status, sound ? NULL : fault, &instance->faulty);
}

static void setup_instance(OsdiHandle *handle, void *instance_data, void *model, double temperature,
                           uint32_t connected_terminals, const void *simulator_parameters,
                           OsdiSetupResult *result) {
    Instance *instance = instance_data;
    instance->model = model;
    instance->renewed |= faults_in_first_setup();
    instance->junction.settings.circuit_temperature = temperature;
    check_instance(handle, instance, connected_terminals >= BANK_PINS);
    *result = (OsdiSetupResult){0};
}

static void evaluate_slots(Instance *instance, const double *solution, double grading) {
    const Junction *unit = &instance->junction;
    const double dose = solution[instance->nodes[DOSE]];
    for (size_t k = 0; k < instance->used; k++) {
        Slot *slot = &instance->slots[k];
        slot->current = slot->area * unit->current;
        slot->by_dose = slot->area * unit->by_dose;
        slot->equivalent_source = slot->by_voltage = 0;
        if (unit->built_in_voltage > 0) {
            const double voltage = solution[instance->nodes[pin_of(k, ANODE)]] -
                                   solution[instance->nodes[pin_of(k, CATHODE)]];
            const Depletion width = depletion_at(voltage, unit->built_in_voltage, grading);
            const double prompt = slot->area * unit->prompt;
            slot->current += prompt * (width.ratio - 1) * dose;
            slot->by_dose += prompt * (width.ratio - 1);
            slot->by_voltage = prompt * width.slope * dose;
            slot->equivalent_source = -slot->by_voltage * voltage;
        }
        slot->equivalent_source += slot->current - slot->by_dose * dose;
    }
}

static uint32_t evaluate(OsdiHandle *handle, void *instance_data, void *model_data,
                         const OsdiEvaluation *at) {
    Instance *instance = instance_data;
    Model *model = model_data;
    if (instance->altered && !instance->faulty)
        check_instance(handle, instance, true);
    if (instance->faulty)
        return OSDI_EVAL_FATAL;
    const bool keeps_its_point = instance->renewed && solution_is_wiped(at, instance->nodes) &&
                                 junction_is_steady(&instance->junction, &model->junction);
    instance->renewed = false;
    if (keeps_its_point)
        return 0;
    const uint32_t dose = instance->nodes[DOSE];
    junction_evaluate(&instance->junction, &model->junction,
                      (Bias){clock_read(&model->clock, at), 0, at->solution[dose], dose});
    evaluate_slots(instance, at->solution, model->junction.card.grading.value);
    return 0;
}

static void stamp_slot(const Instance *instance, size_t slot, double *vector, double current) {
    const uint32_t nodes[PINS] = {instance->nodes[pin_of(slot, ANODE)],
                                  instance->nodes[pin_of(slot, CATHODE)]};
    stamp_current(vector, nodes, current);
}

static void load_currents(void *instance_data, void *model, double *residual) {
    const Instance *instance = instance_data;
    for (size_t k = 0; k < instance->used; k++)
        stamp_slot(instance, k, residual, instance->slots[k].current);
}

static void load_sources(void *instance_data, void *model, double *rhs, const double *solution) {
    const Instance *instance = instance_data;
    for (size_t k = 0; k < instance->used; k++)
        stamp_slot(instance, k, rhs, -instance->slots[k].equivalent_source);
}

static void load_sources_transient(void *instance, void *model, double *rhs, const double *solution,
                                   double alpha) {
    load_sources(instance, model, rhs, solution);
}

static void load_slopes(void *instance_data, void *model) {
    Instance *instance = instance_data;
    for (size_t k = 0; k < instance->used; k++)
        stamp_derivatives(instance->resistive[k], instance->slots[k].by_voltage,
                          instance->slots[k].by_dose);
}

static void load_slopes_transient(void *instance, void *model, double alpha) {
    load_slopes(instance, model);
}

static void load_gains(void *instance_data, void *model, double omega) {
    Instance *instance = instance_data;
    if (instance->faulty)
        return;
    const double complex unit =
        junction_dynamic_gain(&instance->junction, &instance->model->junction, omega);
    for (size_t k = 0; k < instance->used; k++) {
        const double complex gain = instance->slots[k].area * unit;
        stamp_derivatives(instance->resistive[k], 0, creal(gain));
        *instance->reactive[k][CATHODE] += cimag(gain);
        *instance->reactive[k][ANODE] -= cimag(gain);
    }
}

static void load_noise(void *instance_data, void *model, double frequency, double *densities) {
    const Instance *instance = instance_data;
    for (size_t k = 0; k < BANK_SLOTS; k++)
        densities[k] =
            k < instance->used ? 2 * ELEMENTARY_CHARGE * fabs(instance->slots[k].current) : 0;
}

/* What the descriptor points to. It is filled in once, when the plugin is loaded. */
static struct {
    OsdiNode pins[BANK_PINS];
    OsdiMatrixEntry entries[BANK_SLOTS][2][PINS];
    OsdiNoiseSource noise[BANK_SLOTS];
    OsdiParameter parameters[OWN + SHARED + BANK_SLOTS];
    char texts[BANK_SLOTS][3][8];
    const char *names[BANK_SLOTS][3];
} tables;

static void describe_slot(size_t k) {
    static const char *const STEMS[] = {"area", "i", "shot"};
    for (size_t i = 0; i < 3; i++) {
        (void)snprintf(tables.texts[k][i], sizeof tables.texts[k][i], "%s%d", STEMS[i],
                       (int)(k + 1) % 100);
        tables.names[k][i] = tables.texts[k][i];
    }
    tables.parameters[k] =
        (OsdiParameter){&tables.names[k][0], 0, "area of a junction", "", OSDI_OF_INSTANCE};
    tables.parameters[OWN + SHARED + k] =
        (OsdiParameter){&tables.names[k][1], 0, "its photocurrent", "A", OSDI_OF_OPERATING_POINT};
    tables.noise[k] = (OsdiNoiseSource){tables.names[k][2], pin_of(k, CATHODE), pin_of(k, ANODE)};
    for (int row = ANODE; row <= CATHODE; row++) {
        tables.pins[pin_of(k, row)] = JUNCTION_PINS[row];
        for (int column = 0; column < PINS; column++)
            tables.entries[k][row][column] = (OsdiMatrixEntry){
                pin_of(k, row), pin_of(k, column), OSDI_NO_OFFSET, OSDI_ENTRY_RESISTIVE};
        tables.entries[k][row][DOSE].flags |= OSDI_ENTRY_REACTIVE;
        tables.entries[k][row][DOSE].reactive_pointer_offset =
            (uint32_t)(offsetof(Instance, reactive) + (2 * k + (size_t)row) * sizeof(double *));
    }
}

OsdiDescriptor bank_device(void) {
    tables.pins[DOSE] = JUNCTION_PINS[DOSE];
    memcpy(&tables.parameters[OWN], PARAMETERS, SHARED * sizeof *PARAMETERS);
    for (size_t k = 0; k < BANK_SLOTS; k++)
        describe_slot(k);
    return (OsdiDescriptor){
        .name = BANK_TYPE,
        DEVICE_LAYOUT,
        .node_count = BANK_PINS,
        .terminal_count = BANK_PINS,
        .nodes = tables.pins,
        .entry_count = BANK_SLOTS * ENTRIES,
        .entries = tables.entries[0][0],
        .noise_sources = tables.noise,
        .noise_source_count = BANK_SLOTS,
        .parameter_count = OWN + SHARED,
        .instance_parameter_count = OWN + INSTANCE_PARAMETERS,
        .variable_count = BANK_SLOTS,
        .parameters = tables.parameters,
        .bound_step_offset = offsetof(Instance, junction.longest_step),
        .access = access_parameter,
        .setup_model = setup_model,
        .setup_instance = setup_instance,
        .eval = evaluate,
        .load_noise = load_noise,
        .load_residual_resist = load_currents,
        .load_spice_rhs_dc = load_sources,
        .load_spice_rhs_tran = load_sources_transient,
        .load_jacobian_resist = load_slopes,
        .load_jacobian_react = load_gains,
        .load_jacobian_tran = load_slopes_transient,
    };
}
