/* The numeric keys of a device file. This one table drives reading, checking, describing and
 * fitting a device. */
#ifndef PHOTODMD_DEVICE_KEYS_H
#define PHOTODMD_DEVICE_KEYS_H

#include "base/text/quantity.h"
#include "trainer/device/device.h"

typedef enum {
    IN_DEVICE,
    IN_N_REGION,
    IN_P_REGION,
    IN_N_SUBSTRATE,
    IN_P_SUBSTRATE,
    IN_GEOMETRY,
    IN_RADIATION,
    IN_TRAINING,
    SECTIONS
} Section;

extern const char *const SECTION_NAMES[SECTIONS];

/* What a device may have, that gives a key its meaning or its value. */
typedef enum { NOTHING, SILICON, GEOMETRY, LIGHT, BIAS_LAW, THICKNESS, NONLINEAR } Feature;

typedef struct {
    Section section;
    Dimension dimension;
    const char *name;
    size_t offset;       /* in Device */
    const char *example; /* its unit is the one in which values are shown */
    double fallback;     /* the value if it is not given; NAN if it must be, or derived */
    double least, most;  /* what is physical */
    Feature needs, derived_from;
} DeviceKey;

enum { DEVICE_KEY_COUNT = 61 };
extern const DeviceKey DEVICE_KEYS[DEVICE_KEY_COUNT];

const DeviceKey *device_key_find(Section section, const char *name);

double device_key_get(const DeviceKey *key, const Device *device);
void device_key_set(const DeviceKey *key, Device *device, double value);

static inline bool section_is_layer(Section section) {
    return section >= IN_N_REGION && section <= IN_P_SUBSTRATE;
}

/* The region or substrate of a section, or of a key's section. NULL for another. */
const Region *section_region(Section section, const Device *device);
const Region *device_key_region(const DeviceKey *key, const Device *device);

bool device_key_is_stated(const DeviceKey *key, const Device *device);
void device_key_state(const DeviceKey *key, Device *device);

/* The same for a member of the device, such as &device->area. */
bool device_states(const Device *device, const double *member);

/* Whether the device has what the key needs, and whether it gives the key a value that is left out.
 */
bool device_key_has_meaning(const DeviceKey *key, const Device *device);
bool device_key_is_derived(const DeviceKey *key, const Device *device);

/* Whether the key says anything about this device: its region exists, and it has a value. */
bool device_key_applies(const DeviceKey *key, const Device *device);

/* The unit in which its values are shown, and the factor of that. */
const char *device_key_unit(const DeviceKey *key, double *factor);

/* A value as a device file would give it, to a relative `tolerance`: "19.7 us". */
Label device_key_label(const DeviceKey *key, double value, double tolerance);

#endif
