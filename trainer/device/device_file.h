/* Reads a device file, and checks that it describes a physical junction. */
#ifndef PHOTODMD_DEVICE_FILE_H
#define PHOTODMD_DEVICE_FILE_H

#include "base/text/ini_file.h"
#include "trainer/device/device_keys.h"

typedef struct {
    Device device;
    IniFile ini;

    /* Where things stand in the file; NULL for what it leaves out. */
    const IniSection *sections[SECTIONS];
    const IniEntry *entries[DEVICE_KEY_COUNT], *name, *profile;

    const char *profile_path;
    const char *warning; /* about something that was assumed; NULL for none */
} DeviceFile;

bool device_file_read(Pool *pool, const char *path, DeviceFile *file, Error *error);
bool device_file_parse(Pool *pool, const Text *text, DeviceFile *file, Error *error);

#endif
