#include "plugin/model/thermal.h"

#include <math.h>

double law_at(const Law *law, double warmth) {
    double sum = 0;
    for (int k = LAW_TERMS - 1; k >= 0; k--)
        sum = (sum + law->terms[k]) * warmth;
    return sum;
}

void thermal_transfer(const RegionLaws *laws, const Transfer *trained, double warmth,
                      Transfer *warmed) {
    const double speed = exp(law_at(&laws->speed, warmth));
    const double gain = exp(law_at(&laws->gain, warmth));
    const double shift = (speed - exp(-laws->lifetime_exponent * warmth)) / laws->lifetime;
    warmed->count = trained->count;
    warmed->direct = gain * (trained->direct + law_at(&laws->direct, warmth));
    for (size_t k = 0; k < trained->count; k++) {
        const double complex correction =
            law_at(&laws->real[k], warmth) + law_at(&laws->imaginary[k], warmth) * I;
        warmed->modes[k] = (Mode){speed * trained->modes[k].pole + shift,
                                  speed * gain * (trained->modes[k].residue + correction)};
    }
}

static double size_of(const Law *law, double unit) {
    double sum = 0;
    for (int k = 0; unit > 0 && k < LAW_TERMS; k++)
        sum += (k + 1) * (fabs(law->terms[k]) + law->terms[k] / 2) / unit;
    return sum;
}

double thermal_checksum(const Thermal *thermal, const Transfer trained[2]) {
    double sum = (thermal->trained + thermal->coldest + thermal->hottest) / 1000 +
                 size_of(&thermal->prompt, 1) + size_of(&thermal->built_in_voltage, 1);
    for (int side = 0; side < 2; side++) {
        const RegionLaws *laws = &thermal->regions[side];
        const double steady = cabs(transfer_at(&trained[side], 0));
        sum += laws->lifetime_exponent / 10 + size_of(&laws->speed, 1) + size_of(&laws->gain, 1) +
               size_of(&laws->direct, steady);
        for (size_t k = 0; k < trained[side].count; k++) {
            const double unit = steady * cabs(trained[side].modes[k].pole);
            sum += size_of(&laws->real[k], unit) + size_of(&laws->imaginary[k], unit);
        }
    }
    return sum;
}
