/* The devices of the plugin, and what their adapters share. */
#ifndef PHOTODMD_OSDI_DEVICES_H
#define PHOTODMD_OSDI_DEVICES_H

#include "plugin/osdi/abi.h"

enum { ANODE, CATHODE, DOSE, PINS };
enum { ENTRIES = 2 * PINS }; /* the rows of anode and cathode; the dose pin draws no current */

#define OSDI_PIN(name)                                                                             \
    { name, "V", "A", OSDI_NO_OFFSET, OSDI_NO_OFFSET, OSDI_NO_OFFSET, OSDI_NO_OFFSET, false }

/* ngspice puts data of its own right behind an instance, and expects them aligned. */
#define OSDI_SIZE(type) ((sizeof(type) + 15) / 16 * 16)

static const OsdiNode JUNCTION_PINS[PINS] = {OSDI_PIN("anode"), OSDI_PIN("cathode"),
                                             OSDI_PIN("dose")};
static const OsdiNoiseSource SHOT_NOISE = {"shot", CATHODE, ANODE};

/* The devices have no charge for ngspice to integrate, and limit their own voltages. */
static inline void load_nothing(void *instance, void *model, const double *vector) {
}

/* The current enters the device at the cathode and leaves it at the anode. */
static inline void stamp_current(double *vector, const uint32_t nodes[PINS], double current) {
    vector[nodes[CATHODE]] += current;
    vector[nodes[ANODE]] -= current;
}

static inline void stamp_derivatives(double *entries[2][PINS], double by_voltage, double by_dose) {
    *entries[CATHODE][DOSE] += by_dose;
    *entries[ANODE][DOSE] -= by_dose;
    if (by_voltage == 0)
        return;
    *entries[CATHODE][ANODE] += by_voltage;
    *entries[CATHODE][CATHODE] -= by_voltage;
    *entries[ANODE][ANODE] -= by_voltage;
    *entries[ANODE][CATHODE] += by_voltage;
}

/* At each frequency, AC sens sets the whole circuit up again, which wipes the solution, and then
 * evaluates it at those zeros. Any other analysis starts with a first guess or a first step. */
static inline bool solution_is_wiped(const OsdiEvaluation *at, const uint32_t nodes[PINS]) {
    for (int pin = 0; pin < PINS; pin++)
        if (at->solution[nodes[pin]] != 0)
            return false;
    return !(at->flags & (OSDI_FIRST_GUESS | OSDI_FIRST_STEP));
}

/* The members of a descriptor that follow from an adapter's Instance and Model. The one state is
 * unused, but the clock needs a circuit that has an array of states. */
#define DEVICE_LAYOUT                                                                              \
    .node_map_offset = offsetof(Instance, nodes),                                                  \
    .resistive_pointers_offset = offsetof(Instance, resistive), .state_count = 1,                  \
    .state_index_offset = offsetof(Instance, state_index), .instance_size = OSDI_SIZE(Instance),   \
    .model_size = sizeof(Model), .load_residual_react = load_nothing,                              \
    .load_limit_rhs_resist = load_nothing, .load_limit_rhs_react = load_nothing

/* And those of one junction with three pins. */
#define JUNCTION_LAYOUT(matrix)                                                                    \
    DEVICE_LAYOUT, .node_count = PINS, .terminal_count = PINS, .nodes = JUNCTION_PINS,             \
                   .entry_count = ENTRIES, .entries = (matrix), .noise_sources = &SHOT_NOISE,      \
                   .noise_source_count = 1

extern const OsdiDescriptor LINEAR_DEVICE, NONLINEAR_DEVICE;
OsdiDescriptor bank_device(void);

#endif
