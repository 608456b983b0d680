/* Reads a device file, and checks that it describes a physical junction. */
#ifndef PHOTODMD_DEVICE_FILE_H
#define PHOTODMD_DEVICE_FILE_H

#include "trainer/device/device_rules.h"

/* Whether ngspice takes `name` for a model, and nothing else. The message is as in quantity.h. */
bool model_name_check(const char *name, Error *error);

bool device_file_read(Pool *pool, const char *path, DeviceFile *file, Error *error);
bool device_file_parse(Pool *pool, const Text *text, DeviceFile *file, Error *error);

#endif
