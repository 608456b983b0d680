/* The map, which says what device file belongs to which junction of which model. */
#ifndef PHOTODMD_MAP_H
#define PHOTODMD_MAP_H

#include "circuit/design/elements.h"
#include "trainer/device/device_file.h"

#include <stdio.h>

/* A device file, which several rules may share. */
typedef struct MapDevice {
    struct MapDevice *next;
    const char *path; /* as it was first named, from the working folder */
    const char *real_path;
    DeviceFile file;
    const char *model_name; /* in the include; NULL until a junction uses it */
} MapDevice;

typedef struct {
    const IniSection *section; /* its name is the pattern */
    const Kind *kind;          /* NULL to go by the type of the model */
    MapDevice *devices[JUNCTION_KEYS];
    double default_area; /* in cm2; 0 for none */
    bool used;
} Rule;

typedef struct {
    const char *path;
    size_t count;
    Rule *rules;
    MapDevice *devices;
} Map;

/* Reads the device files that it names, too. */
bool map_read(Pool *pool, const char *path, Map *map, Error *error);
bool map_parse(Pool *pool, const Text *text, Map *map, Error *error);

/* The rule with the family's exact name, or else the first whose pattern fits and that names one of
 * its junctions; NULL for none. Fails if a rule of the exact name does not suit the model. */
bool map_rule_for(Map *map, const Family *family, Rule **rule, Error *error);

void map_write_starter(FILE *stream, const Inventory *inventory);

#endif
