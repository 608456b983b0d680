#include "cli/call/installation.h"

#include "base/text/text.h"
#include "config.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Relative places come first, so that an installed tree can be moved. */
bool plugin_locate(Pool *pool, const char **path, Error *error) {
    static const char *const PLACES[] = {"plugin/photodmd.osdi", PLUGIN_FROM_BINDIR,
                                         PLUGIN_INSTALLED};
    char program[PATH_MAX];
    char real[PATH_MAX];
    if (!realpath("/proc/self/exe", program))
        program[0] = '\0';
    for (size_t k = 0; k < COUNT_OF(PLACES); k++) {
        const char *place = path_beside(pool, program, PLACES[k]);
        if (place && realpath(place, real)) {
            *path = pool_text(pool, real, strlen(real));
            return pool_ok(pool, error);
        }
    }
    return fail(error, "cannot find the plugin at %s; install photodmd again", PLUGIN_INSTALLED);
}
