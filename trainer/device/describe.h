/* A device in words, for those who read its card or have just trained it. */
#ifndef PHOTODMD_DESCRIBE_H
#define PHOTODMD_DESCRIBE_H

#include "trainer/device/device.h"

#include <stdio.h>

/* Every value, as comments of SPICE. They name no path. */
void device_describe(FILE *stream, const Device *device);

/* An indented line for each value that was derived. */
void device_list_derived(FILE *stream, const Device *device);

#endif
