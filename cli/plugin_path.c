#include "cli/shared.h"

static bool run(Call *call, Error *error) {
    const char *path = NULL;
    if (!plugin_locate(&call->pool, &path, error))
        return false;
    fprintf(call->summary, "%s\n", path);
    return true;
}

const Command PLUGIN_PATH_COMMAND = {
    .name = "plugin-path",
    .summary = "Print the absolute path of the plugin, for pre_osdi",
    .example = "photodmd plugin-path",
    .options = (const Option[]){{0}},
    .run = run,
};
