#include "circuit/design/irradiate.h"
#include "circuit/design/inventory.h"
#include "cli/call/installation.h"
#include "cli/call/netlist_options.h"
#include "cli/call/terminal.h"
#include "cli/commands.h"

#include <string.h>
#include <unistd.h>

static bool read_map(Call *call, Map *map, Error *error) {
    if (!map_read(&call->pool, call_option(call, "map"), map, error))
        return false;
    for (const MapDevice *device = map->devices; device; device = device->next) {
        outputs_protect(&call->outputs, device->path);
        outputs_protect(&call->outputs, device->file.profile_path);
        if (device->file.warning)
            terminal_warn("%s", device->file.warning);
    }
    return true;
}

/* A test bench may include the very file that we are yet to write. */
static bool explain_missing(const Call *call, Error *error) {
    const char *output = call_option(call, "output");
    if (output && access(output, F_OK) != 0 && strstr(error->message, "include file") &&
        strstr(error->message, basename(output)))
        error_prefix(error,
                     "the netlist includes %s before it is written; irradiate the design without "
                     "that line, or start from an empty file. ",
                     output);
    return false;
}

static bool run(Call *call, Error *error) {
    const bool mapped = call_option(call, "map") != NULL;
    const char *dose_node = "dose";
    double timeout = DEFAULT_TIMEOUT;
    Design design = {.netlist = call->operand};
    Map map;
    Inventory inventory;
    FILE *output = NULL;
    if (mapped && !call_option(call, "output"))
        return fail_usage(call, error, "-o FILE is missing");
    if (!call_spice_name(call, "dose-node", &dose_node, error) ||
        !call_positive(call, "timeout", TIME, &timeout, error) ||
        (mapped && (!read_map(call, &map, error) || !call_output(call, "output", &output, error))))
        return false;

    terminal_progress("loading the design", 0);
    outputs_watch_reads(&call->outputs);
    if (!plugin_locate(&call->pool, &design.plugin, error))
        return false;
    if (!inventory_take(&call->pool, &design, timeout, &inventory, error))
        return explain_missing(call, error);
    if (inventory.element_count == 0)
        return fail(error, "%s: has no diode or transistor to irradiate", call->operand);
    if (inventory.warning)
        terminal_warn("%s", inventory.warning);
    terminal_progress("training", 0.5);
    if (mapped)
        return irradiate(output, call->summary, &inventory, &map, dose_node, error);

    if (call_option(call, "output"))
        terminal_warn("without --map, %s is not written; here is a map to start from",
                      call_option(call, "output"));
    map_write_starter(call->summary, &inventory);
    return true;
}

const Command IRRADIATE_COMMAND = {
    .name = "irradiate",
    .operand = "NETLIST",
    .summary = "Write an include that adds photocurrent to every junction of a design",
    .example = "photodmd irradiate sram.cir --map map.ini -o rad.inc",
    .options =
        (const Option[]){
            {"map", "MAP.ini", "the device file of each junction (without it: print one)",
             INPUT_FILE},
            {"output", "FILE", "the include to write", OPTIONAL},
            {"dose-node", "NODE", "the node that carries the dose rate (default: dose)", OPTIONAL},
            TIMEOUT_OPTION,
            {0},
        },
    .run = run,
};
