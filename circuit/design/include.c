#include "circuit/design/include.h"

#include "trainer/dmd/spice_model.h"

#include <string.h>
#include <strings.h>

#define INCLUDE_SIGNATURE "* The photocurrents of a design, written by photodmd irradiate."

bool include_is_ours(const NetlistFile *file) {
    return strncmp(file->text.lines[0], INCLUDE_SIGNATURE, strlen(INCLUDE_SIGNATURE)) == 0;
}

/* By a card of the include, or by a model of the design. */
static bool name_is_taken(const Plan *plan, const char *name) {
    for (const MapDevice *device = plan->map->devices; device; device = device->next)
        if (device->model_name && strcasecmp(device->model_name, name) == 0)
            return true;
    for (size_t k = 0; k < plan->inventory->family_count; k++)
        if (strcasecmp(plan->inventory->families[k].name, name) == 0)
            return true;
    return false;
}

static bool write_card(Pool *pool, FILE *include, const Plan *plan, MapDevice *device,
                       Error *error) {
    SCRATCH_POOL scratch = {0};
    Model model;
    const char *name = pool_format(pool, "rad_%s", device->file.device.name);
    for (int copy = 2; name && name_is_taken(plan, name); copy++)
        name = pool_format(pool, "rad_%s_%d", device->file.device.name, copy);
    if (!pool_ok(pool, error) || !train_device(&scratch, &device->file.device, 1, &model, error))
        return fail_within(error, "%s: ", device->path);
    device->model_name = name;
    fputc('\n', include);
    spice_model_card(include, &model, name);
    fputc('\n', include);
    return true;
}

static void write_junction(FILE *include, const PlannedJunction *junction, const char *dose_node) {
    const double multiplicity = junction->element->multiplicity;
    fprintf(include, "Nrad.%s.%s %s %s %s %s area=%.12g", element_name(junction->element),
            junction->site->name, junction->nodes[0], junction->nodes[1], dose_node,
            junction->device->model_name, junction->size.area / junction->device->file.device.area);
    fprintf(include, multiplicity == 1 ? "\n" : " m=%.12g\n", multiplicity);
}

bool include_write(Pool *pool, FILE *include, const Plan *plan, const char *dose_node,
                   Error *error) {
    if (plan->count == 0)
        return fail(error, "%s: leaves no junction to irradiate; the notes say why",
                    plan->map->path);
    fprintf(
        include,
        INCLUDE_SIGNATURE
        " Include this file at the\n"
        "* top level, and drive the node %s: 1 V is 1e9 rad(Si)/s. Keep your own lines elsewhere,\n"
        "* since the next run replaces it.\n",
        dose_node);
    for (const PlannedJunction *junction = plan->junctions;
         junction < plan->junctions + plan->count; junction++) {
        if (strcmp(junction->nodes[0], junction->nodes[1]) == 0)
            continue;
        if (!junction->device->model_name &&
            !write_card(pool, include, plan, junction->device, error))
            return false;
        write_junction(include, junction, dose_node);
    }
    return true;
}
