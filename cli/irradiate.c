#include "circuit/irradiate.h"
#include "cli/shared.h"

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
    if (!plugin_locate(&call->pool, &design.plugin, error) ||
        !inventory_take(&call->pool, &design, timeout, &inventory, error))
        return false;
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
