#include "cli/call/testbench_options.h"

#include "cli/call/installation.h"
#include "cli/call/terminal.h"
#include <string.h>

bool call_map(Call *call, Map **map, Error *error) {
    const char *path = call_option(call, "map");
    *map = path ? pool_array(&call->pool, 1, sizeof **map) : NULL;
    if (!path)
        return true;
    if (!pool_ok(&call->pool, error) || !map_read(&call->pool, path, *map, error))
        return false;
    for (const MapDevice *device = (*map)->devices; device; device = device->next) {
        outputs_protect(&call->outputs, device->path);
        outputs_protect(&call->outputs, device->file.profile_path);
        if (device->file.warning)
            terminal_warn("%s", device->file.warning);
    }
    return true;
}

bool call_deck(Call *call, Deck *deck, Error *error) {
    const char *plugin = NULL;
    terminal_progress("loading the design", 0);
    outputs_watch_reads(&call->outputs);
    return plugin_locate(&call->pool, &plugin, error) &&
           deck_open(deck, call->operand, plugin, error);
}

bool call_testbench(Call *call, Testbench *testbench, Error *error) {
    const char *transient = call_option(call, "tran");
    testbench->source = call_option(call, "source");
    for (size_t k = 0; k < call->count; k++)
        testbench->by_name |= call->given[k].value && strcasestr(call->given[k].value, "@nrad");
    testbench->progress = terminal_progress;
    testbench->notes = call->summary;
    if (transient && !transient_parse(transient, &testbench->transient, error)) {
        call->failure = STATUS_USAGE;
        return fail_within(error, "--tran takes a step and a stop time, as in '1n 100n', and ");
    }
    return call_map(call, &testbench->map, error);
}
