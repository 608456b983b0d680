#include "circuit/design/report.h"

#include "circuit/design/design_warnings.h"
#include "circuit/design/resistance.h"

static void list_cases(FILE *summary, const Family *family, const Cases *cases, const char *verb,
                       const char *what) {
    if (cases->count == 0)
        return;
    fprintf(summary, "  %s: %s %zu %s, in", family->name, verb, cases->count, what);
    for (size_t k = 0; k < EXAMPLES && cases->examples[k]; k++)
        fprintf(summary, " %s", cases->examples[k]);
    fputs(cases->count > EXAMPLES && cases->examples[EXAMPLES - 1] ? " ...\n" : "\n", summary);
}

static void explain_family(FILE *summary, const Family *family, const Tally *tally) {
    if (tally->unmapped_elements > 0)
        fprintf(summary, "  %s: left out %zu of type %s, %s\n", family->name,
                tally->unmapped_elements, family->type,
                family->is_osdi ? "unmapped; an OSDI model needs a section with a kind"
                : family->kind  ? "unmapped"
                                : "which the map cannot reach; add their junctions by hand");
    for (JunctionKey key = 0; key < JUNCTION_KEYS; key++)
        if (tally->unmapped[key])
            fprintf(summary, "  %s: its %s junction is unmapped\n", family->name,
                    JUNCTION_NAMES[key]);
    list_cases(summary, family, &tally->without_area, "left out",
               "junctions of zero area (give AD and AS, or default_area)");
    list_cases(summary, family, &tally->of_zero_area, "left out",
               "junctions whose area is stated as 0");
    list_cases(summary, family, &tally->without_pins, "left out",
               "elements with too few pins for their kind");
    list_cases(
        summary, family, &tally->floating, "warning: the parasitic bipolar's gain is missing from",
        "junctions of a floating body, which run from drain to source; multiply drain_area by it");
    if (tally->shorted > 0)
        fprintf(summary, "  %s: left out %zu junctions with both ends on one node\n", family->name,
                tally->shorted);
    if (tally->defaulted > 0)
        fprintf(summary, "  %s: %zu junctions have the default_area\n", family->name,
                tally->defaulted);
}

void plan_summarise(FILE *summary, const Plan *plan, const char *dose_node) {
    const Inventory *inventory = plan->inventory;
    const Map *map = plan->map;
    double area = 0;
    fprintf(summary, "%-24s %-12s %9s %9s %12s\n", "model", "kind", "elements", "junctions",
            "area (um2)");
    for (size_t k = 0; k < inventory->family_count; k++) {
        const Tally *tally = &plan->tallies[k];
        if (tally->kind)
            fprintf(summary, "%-24s %-12s %9zu %9zu %12.6g\n", inventory->families[k].name,
                    tally->kind->name, inventory->families[k].instances, tally->junctions,
                    1e8 * tally->area);
        area += tally->area;
    }
    fprintf(summary, "%-47s %9zu %12.6g\n\nNotes:\n", "total", plan->count, 1e8 * area);

    for (size_t k = 0; k < inventory->family_count; k++)
        explain_family(summary, &inventory->families[k], &plan->tallies[k]);
    for (const Rule *rule = map->rules; rule < map->rules + map->count; rule++)
        if (!rule->used)
            fprintf(summary, "  %s:%zu: [%s] applies to no %s\n", map->path, rule->section->line,
                    rule->section->name, rule->of_instances ? "element" : "model");
    if (inventory->warning)
        fprintf(summary, "  warning: %s\n", inventory->warning);
    design_warnings_write(summary, inventory, dose_node);
    fputs("  Wells appear in no netlist. Add an N line for each.\n", summary);
}

void plan_warn_of_resistances(FILE *summary, const Plan *plan, const char *advice) {
    const PlannedJunction *worst = NULL;
    double largest = 0;
    size_t count = 0;
    for (const PlannedJunction *junction = plan->junctions;
         junction < plan->junctions + plan->count; junction++) {
        double outside = 0;
        for (size_t k = 0; k < 2; k++)
            if (junction->nodes[k] == element_node(junction->element, junction->pins[k]))
                outside += resistance_at(plan->inventory, junction->element, junction->kind,
                                         junction->pins[k]);
        count += outside > 0;
        if (outside > largest) {
            largest = outside;
            worst = junction;
        }
    }
    if (worst)
        fprintf(
            summary,
            "  warning: %zu junctions lie behind their model's rb, rc, re, rs or rd, such as %.3g "
            "ohm in %s,\n  and are put on its pins instead. A threshold may come out too "
            "high. %s\n",
            count, largest, element_name(worst->element), advice);
}

static void describe_cards(FILE *summary, const Plan *plan, const MapDevice *device) {
    const PlannedJunction *smallest = NULL;
    const PlannedJunction *largest = NULL;
    for (const PlannedJunction *junction = plan->junctions;
         junction < plan->junctions + plan->count; junction++) {
        if (junction->device != device)
            continue;
        smallest = smallest && smallest->size.area <= junction->size.area ? smallest : junction;
        largest = largest && largest->size.area >= junction->size.area ? largest : junction;
    }
    if (smallest && device_is_solid(&device->file.device))
        fprintf(summary,
                "  %s: each junction has its own size, from %.3g by %.3g um to %.3g by %.3g um\n",
                device->file.device.name, 1e4 * smallest->size.footprint.x_size,
                1e4 * smallest->size.footprint.y_size, 1e4 * largest->size.footprint.x_size,
                1e4 * largest->size.footprint.y_size);
    else if (smallest &&
             device_edge_share(&device->file.device, smallest->size.area) > NOTABLE_EDGE_SHARE)
        fprintf(summary,
                "  warning: %s is in one dimension, and gives too little current for a junction as "
                "small as that\n"
                "  of %s. %s\n",
                device->path, element_name(smallest->element),
                device->file.device.is_nonlinear ? "Check it against a linear card with [geometry]."
                                                 : "Add [geometry] to it.");
}

void plan_describe_cards(FILE *summary, const Plan *plan) {
    for (const MapDevice *device = plan->map->devices; device; device = device->next)
        describe_cards(summary, plan, device);
}
