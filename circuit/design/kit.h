/* The process kits whose maps come with the program. */
#ifndef PHOTODMD_KIT_H
#define PHOTODMD_KIT_H

#include "base/pool.h"

/* The kit's folder among the kits, for any of its names in any letter case. Fails with a list of
 * the kits. */
bool kit_find(const char *name, const char **folder, Error *error);

#endif
