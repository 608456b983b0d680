#include "trainer/fit/unknowns.h"

#include "base/text/ini_file.h"

#include <stdio.h>
#include <string.h>

static bool add(Fit *fit, Unknown unknown, Error *error) {
    if (fit->unknown_count == MOST_UNKNOWNS)
        return fail(error, "a fit is limited to %d unknowns", MOST_UNKNOWNS);
    for (size_t k = 0; k < fit->unknown_count; k++)
        if (strcmp(fit->unknowns[k].name, unknown.name) == 0)
            return fail(error, "%s is named twice", unknown.name);
    fit->unknowns[fit->unknown_count++] = unknown;
    return true;
}

static bool add_for_shots(Fit *fit, UnknownKind kind, const char *name, Error *error) {
    for (size_t shot = 0; shot < fit->shot_count; shot++) {
        Unknown unknown = {.kind = kind, .shot = shot};
        snprintf(unknown.name, sizeof unknown.name, fit->shot_count > 1 ? "%s of shot %zu" : "%s",
                 name, shot + 1);
        if (!add(fit, unknown, error))
            return false;
    }
    return true;
}

static bool add_key(Fit *fit, const DeviceKey *key, const char *name, Error *error) {
    Unknown unknown = {.kind = OF_DEVICE, .key = key};
    snprintf(unknown.name, sizeof unknown.name, "%s", name);
    if (key->section == IN_TRAINING || (key->dimension == DENSITY && !fit->device.is_silicon))
        return fail(error, "%s has no effect on the current, so no data can determine it", name);
    if (!device_key_applies(key, &fit->device) ||
        (key->dimension != FIELD && device_key_get(key, &fit->device) == 0))
        return fail(
            error, "%s needs a value above 0 in the device file to start from, such as \"%s = %s\"",
            name, key->name, key->example);
    if (device_key_is_derived(key, &fit->device) &&
        (key->derived_from == GEOMETRY || key->derived_from == THICKNESS))
        return fail(error, "%s follows from other keys; free %s instead", name,
                    key->derived_from == GEOMETRY ? "geometry.x_size or radiation.generation"
                                                  : "the thickness");
    device_key_state(key, &fit->device);
    return add(fit, unknown, error);
}

bool fit_free(Fit *fit, const char *name, Error *error) {
    char wanted[48];
    char names[DEVICE_KEY_COUNT][48];
    const char *choices[DEVICE_KEY_COUNT + 4] = {
        [DEVICE_KEY_COUNT] = "delay", "offset", "rise_time", "transit_time"};
    snprintf(wanted, sizeof wanted, "%s", name);
    ini_normalise(wanted);
    if (strcmp(wanted, "delay") == 0 || strcmp(wanted, "offset") == 0)
        return add_for_shots(fit, *wanted == 'd' ? OF_DELAY : OF_OFFSET, wanted, error);
    if (strcmp(wanted, "rise_time") == 0)
        return add(fit, (Unknown){.kind = OF_RISE_TIME, .name = "rise_time"}, error);
    if (strcmp(wanted, "transit_time") == 0)
        return add(fit, (Unknown){.kind = OF_TRANSIT_TIME, .name = "transit_time"}, error);

    /* A key alone will do where the device has only one of that name. */
    size_t matches = 0;
    size_t match = 0;
    for (size_t k = 0; k < DEVICE_KEY_COUNT; k++) {
        const DeviceKey *key = &DEVICE_KEYS[k];
        snprintf(names[k], sizeof names[k], "%s.%s", SECTION_NAMES[key->section], key->name);
        choices[k] = names[k];
        if (strcmp(wanted, names[k]) == 0)
            return add_key(fit, key, names[k], error);
        if (strcmp(wanted, key->name) == 0 &&
            (matches == 0 || device_key_applies(key, &fit->device))) {
            matches = matches > 0 && device_key_applies(&DEVICE_KEYS[match], &fit->device) ? 2 : 1;
            match = k;
        }
    }
    if (matches > 1)
        return fail(error, "both regions have a %s; name one, as in %s", wanted, names[match]);
    return matches == 1 ? add_key(fit, &DEVICE_KEYS[match], names[match], error)
                        : ini_unknown("parameter", name, choices, COUNT_OF(choices), error);
}
