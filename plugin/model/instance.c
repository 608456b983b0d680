#include "plugin/model/instance.h"

#include <math.h>

/* A value typed as the printed end of its range is inside it. */
static const double RANGE_ROUNDING = 1e-3;

static bool setup_multiplier(Setting *setting, const char *name, char *fault) {
    if (!setting->given)
        setting->value = 1;
    if (isfinite(setting->value) && setting->value >= 0)
        return true;
    return fault_set(fault, "%s=%g must be finite and not negative", name, setting->value);
}

bool instance_scale(InstanceSettings *settings, double *scale, char fault[FAULT_SIZE]) {
    if (!setup_multiplier(&settings->area, "area", fault) ||
        !setup_multiplier(&settings->multiplicity, "m", fault))
        return false;
    *scale = settings->area.value * settings->multiplicity.value;
    return true;
}

static bool lies_within(double value, double least, double most) {
    return value >= least * (1 - RANGE_ROUNDING) && value <= most * (1 + RANGE_ROUNDING);
}

/* As on ngspice's own devices, temp overrides dtemp. */
bool instance_temperature(const InstanceSettings *settings, double coldest, double hottest,
                          double *temperature, char fault[FAULT_SIZE]) {
    *temperature = settings->temperature.given
                       ? settings->temperature.value + ZERO_CELSIUS
                       : settings->circuit_temperature + settings->temperature_rise.value;
    return lies_within(*temperature, coldest, hottest) ||
           fault_set(
               fault,
               "a temperature of %.4g C is outside the range that the card serves, %.4g to %.4g C; "
               "train a card at that temperature",
               *temperature - ZERO_CELSIUS, coldest - ZERO_CELSIUS, hottest - ZERO_CELSIUS);
}

bool instance_check_lifetime(const InstanceSettings *settings, Side side, double shortest,
                             double longest, char fault[FAULT_SIZE]) {
    return lies_within(settings->lifetime[side].value, shortest, longest) ||
           fault_set(fault,
                     "%c_lifetime=%g is outside the range that the card serves accurately, %.4g to "
                     "%.4g s; train a card at that lifetime",
                     side_letter(side), settings->lifetime[side].value, shortest, longest);
}
