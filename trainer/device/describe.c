#include "trainer/device/describe.h"

#include "trainer/device/derive.h"
#include "trainer/device/device_keys.h"

static void open_section(FILE *stream, const Device *device, Section section) {
    fprintf(stream, "* [%s]\n", SECTION_NAMES[section]);
    if (section == IN_DEVICE && device->is_silicon)
        fputs("*   material = silicon\n", stream);
    if (section == IN_GEOMETRY)
        fprintf(stream, "*   substrate = %c\n", side_letter(device->geometry.substrate));
    if (section == IN_RADIATION && device->profile.count > 0)
        fprintf(stream, "*   profile = a table of %zu rows\n", device->profile.count);
}

void device_describe(FILE *stream, const Device *device) {
    Section section = SECTIONS;
    for (const DeviceKey *key = DEVICE_KEYS; key < DEVICE_KEYS + DEVICE_KEY_COUNT; key++) {
        if (!device_key_applies(key, device))
            continue;
        if (key->section != section)
            open_section(stream, device, key->section);
        section = key->section;
        const bool derived = device_key_is_derived(key, device);
        fprintf(stream, "*   %s = %s%s\n", key->name,
                device_key_label(key, device_key_get(key, device), derived ? 1e-6 : 1e-12).text,
                derived ? " ; derived" : "");
    }
}

static const char *remark_on(const DeviceKey *key, const Device *device) {
    const bool one_sided =
        !region_exists(&device->regions[SIDE_N]) || !region_exists(&device->regions[SIDE_P]);
    if (key->dimension == TIME)
        return ", a default: lifetime depends on the process, so state yours";
    if (key->dimension == VOLTAGE && one_sided)
        return ", with 1e19 cm-3 on the other side";
    return "";
}

void device_list_derived(FILE *stream, const Device *device) {
    for (const DeviceKey *key = DEVICE_KEYS; key < DEVICE_KEYS + DEVICE_KEY_COUNT; key++)
        if (device_key_applies(key, device) && device_key_is_derived(key, device))
            fprintf(stream, "  derived                %s.%s = %s%s\n", SECTION_NAMES[key->section],
                    key->name, device_key_label(key, device_key_get(key, device), 2e-4).text,
                    remark_on(key, device));
}
