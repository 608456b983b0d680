/* Runs circuits in the real ngspice on the PATH. Without one, the test fails. */
#ifndef PHOTODMD_SPICE_H
#define PHOTODMD_SPICE_H

#include "tests/support/devices.h"

/* The device of dut.lib, between an ammeter Vk at 5 V and ground. Its current is -i(vk). */
#define BENCH ".include dut.lib\nVk k 0 5\nN1 0 k dose dut\n"

/* Runs "ngspice -b" with the plugin on `circuit` and the control lines `commands`. */
Finished spice_try(const char *circuit, const char *commands);

/* The same, but it must end without an error. Returns what ngspice printed. */
char *spice(const char *circuit, const char *commands);

/* Runs, and then writes `vectors` of the last analysis for spice_vector. Returns the first. */
Curve spice_curve(const char *circuit, const char *commands, const char *vectors);
Curve spice_vector(size_t index);

/* The line "Vdose dose 0 pwl(...)". */
char *dose_source(const Curve *dose);

/* The error of `current` against the closed form, over the peak. */
double error_against_exact(const Device *device, const Curve *dose, const Curve *current);

#endif
