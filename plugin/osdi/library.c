/* What ngspice looks for when it loads the plugin. */
#include "plugin/osdi/devices.h"

enum { DEVICES = 3 };

OSDI_EXPORTED const uint32_t OSDI_VERSION_MAJOR = 0;
OSDI_EXPORTED const uint32_t OSDI_VERSION_MINOR = 3;
OSDI_EXPORTED const uint32_t OSDI_NUM_DESCRIPTORS = DEVICES;
OSDI_EXPORTED OsdiDescriptor OSDI_DESCRIPTORS[DEVICES];

/* C cannot initialise an array from constants of other files. */
__attribute__((constructor)) static void list_devices(void) {
    OSDI_DESCRIPTORS[0] = LINEAR_DEVICE;
    OSDI_DESCRIPTORS[1] = NONLINEAR_DEVICE;
    OSDI_DESCRIPTORS[2] = bank_device();
}
