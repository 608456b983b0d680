/* What several commands need: the terminal, the plugin's place, and their input files. */
#ifndef PHOTODMD_SHARED_H
#define PHOTODMD_SHARED_H

#include "cli/command.h"
#include "trainer/device/device_file.h"

/* A Progress. It draws one line on standard error if that is a terminal, and nothing otherwise. */
void terminal_progress(const char *task, double fraction);

/* Wipes that line, before anything else is printed. */
void terminal_clear(void);

void terminal_warn(const char *format, ...) PRINTF_LIKE(1);

/* The absolute path of photodmd.osdi, in the build folder or where we are installed. */
bool plugin_locate(Pool *pool, const char **path, Error *error);

/* Reads the device file that is the operand, and passes on its warning. */
bool call_device(Call *call, DeviceFile *file, Error *error);

/* Reads --bias, and warns if the device has no bias law. */
bool call_bias(Call *call, const Device *device, double *bias, Error *error);

/* Reads an option that goes into a netlist as the name of a node or an element. */
bool call_spice_name(Call *call, const char *option, const char **name, Error *error);

#define DEFAULT_TIMEOUT 600 /* s */
#define TIMEOUT_OPTION                                                                             \
    { "timeout", "TIME", "for each run of ngspice (default: 600s)", OPTIONAL }

#endif
