/* A device in words, for those who read its card or have just trained it. */
#ifndef PHOTODMD_DESCRIBE_H
#define PHOTODMD_DESCRIBE_H

#include "base/cache.h"
#include "trainer/device/device.h"

#include <stdio.h>

/* The comments that open a card. */
void device_introduce(FILE *stream, const Device *device);

/* A section of a page, with every value. `path` is that of the file, as it is to be shown. */
void device_tabulate(FILE *page, const Device *device, const char *path);

/* Every value, as comments of SPICE. They name no path. */
void device_describe(FILE *stream, const Device *device);

/* All that its model depends on, for the cache. */
Digest device_digest(const Device *device);

/* An indented line for each value that was derived. */
void device_list_derived(FILE *stream, const Device *device);

#endif
