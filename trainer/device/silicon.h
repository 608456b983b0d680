/* The laws of silicon. Temperatures are in K. docs/silicon.md gives their sources and ranges. */
#ifndef PHOTODMD_SILICON_H
#define PHOTODMD_SILICON_H

#include "plugin/nonlinear/stack.h"

typedef enum { ELECTRONS, HOLES } Carrier;

static inline Carrier minority_of(Side side) {
    return side == SIDE_P ? ELECTRONS : HOLES;
}

static inline Carrier majority_of(Side side) {
    return side == SIDE_P ? HOLES : ELECTRONS;
}

/* kT/q. */
double thermal_voltage(double temperature);

double silicon_mobility(Carrier carrier, double doping, double temperature);

/* Of a carrier at traps, and of a region's minority carriers by Auger recombination. */
double silicon_trap_lifetime(Carrier carrier, double doping);
double silicon_auger_lifetime(Side side, double doping);

/* Of an abrupt junction, from the doping of each side. */
double silicon_built_in_voltage(const double doping[SIDES], double temperature);
double silicon_depletion_width(const double doping[SIDES], double built_in_voltage);

/* For a wavelength from 300 to 1,100 nm, which is given in cm. */
double silicon_absorption_length(double wavelength, double temperature);

/* In J. */
double photon_energy(double wavelength);

#endif
