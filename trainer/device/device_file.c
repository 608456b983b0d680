#include "trainer/device/device_file.h"

#include "tables/trace.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Whether ngspice takes `name` for a model, and nothing else. The message is as in quantity.h. */
static bool model_name_check(const char *name, Error *error) {
    /* Parameters of an N line, and words that ngspice rewrites wherever they stand. */
    static const char *const RESERVED[] = {"m",  "area",   "n_lifetime", "p_lifetime", "temp",
                                           "dt", "temper", "gnd",        "params"};
    size_t length = 0;
    while (isalnum((unsigned char)name[length]) || name[length] == '_')
        length++;
    if (!isalpha((unsigned char)name[0]) || name[length] != '\0' || length >= NAME_SIZE)
        return fail(error,
                    "\"%.80s\" is no SPICE name; start with a letter, and use at most %d "
                    "letters, digits and underscores",
                    name, NAME_SIZE - 1);
    for (size_t k = 0; k < COUNT_OF(RESERVED); k++)
        if (strcasecmp(name, RESERVED[k]) == 0)
            return fail(error, "\"%s\" means something else to ngspice; choose another", name);
    return true;
}

static bool read_number(const DeviceKey *key, const char *text, Device *device, Error *error) {
    const double rounding = 1e-12; /* of a limit that is given in another unit */
    double value = 0;
    if (key->dimension == VELOCITY && strcasecmp(text, "ohmic") == 0) {
        device_key_set(key, device, INFINITY);
        return true;
    }
    if (!quantity_parse(text, key->dimension, key->example, &value, error))
        return false;
    bool means_none = value == 0 && key->dimension == MOBILITY;
    if (!means_none &&
        (value < key->least - rounding * fabs(key->least) || value > key->most * (1 + rounding)))
        return fail(error, "= %.60s is not physical; it must be from %s to %s", text,
                    device_key_label(key, key->least, 1e-6).text,
                    device_key_label(key, key->most, 1e-6).text);
    device_key_set(key, device, fmax(fmin(value, key->most), means_none ? 0 : key->least));
    return true;
}

/* The one key of a section that is not a number, if it has one. */
static const char *text_key(Section section) {
    if (section == IN_DEVICE)
        return "name";
    return section == IN_RADIATION ? "profile" : NULL;
}

static bool unknown_key(Section section, const char *name, Error *error) {
    const char *choices[DEVICE_KEY_COUNT] = {text_key(section)};
    size_t count = choices[0] != NULL;
    for (size_t k = 0; k < DEVICE_KEY_COUNT; k++)
        if (DEVICE_KEYS[k].section == section)
            choices[count++] = DEVICE_KEYS[k].name;
    for (Section other = 0; other < SECTIONS; other++)
        if (device_key_find(other, name))
            return fail(error, "%s belongs in [%s], not in [%s]", name, SECTION_NAMES[other],
                        SECTION_NAMES[section]);
    return ini_unknown("key", name, choices, count, error);
}

static bool read_entry(DeviceFile *file, Section section, const IniEntry *entry, Error *error) {
    const DeviceKey *key = device_key_find(section, entry->key);
    if (key) {
        file->entries[key - DEVICE_KEYS] = entry;
        return read_number(key, entry->value, &file->device, error) ||
               fail_within(error, "%s ", key->name);
    }
    if (!text_key(section) || strcmp(entry->key, text_key(section)) != 0)
        return unknown_key(section, entry->key, error);
    if (section == IN_RADIATION) {
        file->profile = entry;
        return true;
    }
    file->name = entry;
    snprintf(file->device.name, NAME_SIZE, "%s", entry->value);
    return model_name_check(entry->value, error) || fail_within(error, "name ");
}

/* On failure, this and those below set the line at fault. */
static bool read_section(DeviceFile *file, const IniSection *given, size_t *line, Error *error) {
    char name[64];
    snprintf(name, sizeof name, "%s", given->name);
    ini_normalise(name);
    Section section = 0;
    while (section < SECTIONS && strcmp(name, SECTION_NAMES[section]) != 0)
        section++;
    *line = given->line;
    if (section == SECTIONS)
        return ini_unknown("section", name, SECTION_NAMES, SECTIONS, error);
    if (file->sections[section])
        return fail(error, "[%s] is repeated from line %zu; keep one of the two", name,
                    file->sections[section]->line);
    file->sections[section] = given;

    for (size_t i = 0; i < given->count; i++) {
        *line = given->entries[i].line;
        if (!read_entry(file, section, &given->entries[i], error))
            return false;
    }
    return true;
}

static bool fill_in(DeviceFile *file, size_t *line, Error *error) {
    *line = file->sections[IN_DEVICE] ? file->sections[IN_DEVICE]->line : 1;
    if (!file->sections[IN_DEVICE])
        return fail(error, "there is no [device] section; \"photodmd init\" writes an example");
    if (!file->name)
        return fail(error, "[device] needs a name, such as \"name = my_diode\"");
    if (!file->sections[IN_N_REGION] && !file->sections[IN_P_REGION])
        return fail(error, "the device needs an [n_region] or a [p_region]");

    for (size_t k = 0; k < DEVICE_KEY_COUNT; k++) {
        const DeviceKey *key = &DEVICE_KEYS[k];
        if (file->entries[k])
            continue;
        if (!isnan(key->fallback)) {
            device_key_set(key, &file->device, key->fallback);
        } else if (file->sections[key->section]) {
            *line = file->sections[key->section]->line;
            return fail(error, "[%s] is missing %s, such as \"%s = %s\"",
                        SECTION_NAMES[key->section], key->name, key->name, key->example);
        }
    }
    return true;
}

static bool check_field(const DeviceFile *file, Side side, size_t *line, Error *error) {
    const Region *region = &file->device.regions[side];
    if (region->field == 0)
        return true;
    *line = ini_section_find(file->sections[IN_N_REGION + side], "field")->line;
    if (region->mobility == 0)
        return fail(error, "a field needs a mobility, such as \"mobility = 464 cm2/Vs\"");
    if (region_peclet(region) > PECLET_LIMIT)
        return fail(error,
                    "the field is too strong: mobility * field * length / diffusivity is "
                    "%.3g, past the limit of %g. A region that carriers cross by drift "
                    "alone is better counted in depletion_width",
                    region_peclet(region), PECLET_LIMIT);
    return true;
}

static bool read_profile(Pool *pool, DeviceFile *file, size_t *line, Error *error) {
    Device *device = &file->device;
    *line = file->profile->line;
    if (isfinite(device->absorption_length))
        return fail(error, "give either profile or absorption_length, not both");
    file->profile_path = path_beside(pool, file->ini.text.path, file->profile->value);
    if (!pool_ok(pool, error) ||
        !trace_read_profile(pool, file->profile_path, &device->profile, error))
        return false;

    const double slack = 0.01 * device_thickness(device);
    const double first = device->profile.x[0];
    const double last = device->profile.x[device->profile.count - 1];
    if (first > slack || last < device_thickness(device) - slack)
        file->warning = pool_format(pool,
                                    "%s covers depths from %g to %g um of a device %g um "
                                    "deep; its end values hold beyond",
                                    file->profile_path, first * 1e4, last * 1e4,
                                    device_thickness(device) * 1e4);
    return pool_ok(pool, error);
}

bool device_file_parse(Pool *pool, const Text *text, DeviceFile *file, Error *error) {
    *file = (DeviceFile){0};
    if (!ini_file_parse(pool, text, &file->ini, error))
        return false;
    size_t line = 1;
    bool ok = true;
    for (size_t i = 0; ok && i < file->ini.count; i++)
        ok = read_section(file, &file->ini.sections[i], &line, error);
    ok = ok && fill_in(file, &line, error) && check_field(file, SIDE_N, &line, error) &&
         check_field(file, SIDE_P, &line, error) &&
         (!file->profile || read_profile(pool, file, &line, error));
    return ok || fail_within(error, "%s:%zu: ", text->path, line);
}

bool device_file_read(Pool *pool, const char *path, DeviceFile *file, Error *error) {
    Text text;
    return text_read(pool, path, INI_LIMITS, &text, error) &&
           device_file_parse(pool, &text, file, error);
}
