/* The parameters and variables that all junctions have, as lists of X(name, member, unit, text). */
#ifndef PHOTODMD_LISTS_H
#define PHOTODMD_LISTS_H

#include "plugin/osdi/abi.h"

// clang-format off
#define INSTANCE_LIST(X) \
    X("area", settings.area, "", "multiplies the area of the card") \
    X("$mfactor", settings.multiplicity, "", "number of devices in parallel") \
    X("n_lifetime", settings.lifetime[SIDE_N], "s", "lifetime in the n region") \
    X("p_lifetime", settings.lifetime[SIDE_P], "s", "lifetime in the p region") \
    X("temp", settings.temperature, "C", "temperature") \
    X("dtemp", settings.temperature_rise, "C", "temperature above the circuit's") \
    X("dt", settings.temperature_rise, "C", "the same, by ngspice's name for OSDI devices")

#define VARIABLE_LIST(X)                                                                           \
    X("i", current, "A", "photocurrent from cathode to anode")                                     \
    X("i_prompt", prompt_current, "A", "its part from the depletion region")                       \
    X("i_delayed", delayed_current, "A", "its part from the quasi-neutral regions")

#define DESCRIBE(name, unit, text, owner) {(const char *const[]){name}, 0, text, unit, owner, 0},
#define OF_INSTANCE(name, member, unit, text) DESCRIBE(name, unit, text, OSDI_OF_INSTANCE)
#define OF_MODEL(name, member, unit, text) DESCRIBE(name, unit, text, OSDI_OF_MODEL)
#define OF_POINT(name, member, unit, text) DESCRIBE(name, unit, text, OSDI_OF_OPERATING_POINT)
// clang-format on

#endif
