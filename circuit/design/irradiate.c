#include "circuit/design/irradiate.h"

#include "circuit/design/design_warnings.h"
#include "trainer/dmd/spice_model.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum { EXAMPLES = 3 };

static const double CM2_PER_M2 = 1e4;

/* In cm2: a junction outside these has more likely had its unit mistaken. */
static const double SMALLEST = 1e-14;
static const double LARGEST = 100;

/* A number of junctions, and the first few elements that they are in. */
typedef struct {
    size_t count;
    const char *examples[EXAMPLES];
} Cases;

typedef struct {
    const Rule *rule;
    const Kind *kind;
    size_t junctions, defaulted, shorted;
    double area; /* in cm2 */
    Cases without_area, without_pins, implausible;
} Tally;

typedef struct {
    Pool pool;
    const Inventory *inventory;
    Map *map;
    Tally *tallies; /* by family */
    const char *dose_node;
} Job;

static void note(Cases *cases, const Element *element) {
    size_t free = 0;
    while (free < EXAMPLES && cases->examples[free] &&
           cases->examples[free] != element_name(element))
        free++;
    if (free < EXAMPLES)
        cases->examples[free] = element_name(element);
    cases->count++;
}

/* An earlier include may be in the netlist, so its own cards do not count. */
static bool name_is_taken(const Job *job, const char *name) {
    for (const MapDevice *device = job->map->devices; device; device = device->next)
        if (device->model_name && strcasecmp(device->model_name, name) == 0)
            return true;
    for (size_t k = 0; k < job->inventory->family_count; k++)
        if (strcasecmp(job->inventory->families[k].name, name) == 0 &&
            strcmp(job->inventory->families[k].type, "photodmd") != 0)
            return true;
    return false;
}

static bool write_card(Job *job, FILE *include, MapDevice *device, Error *error) {
    SCRATCH_POOL scratch = {0};
    Model model;
    const char *name = pool_format(&job->pool, "rad_%s", device->file.device.name);
    for (int copy = 2; name && name_is_taken(job, name); copy++)
        name = pool_format(&job->pool, "rad_%s_%d", device->file.device.name, copy);
    if (!pool_ok(&job->pool, error) ||
        !train_device(&scratch, &device->file.device, 1, &model, error))
        return fail_within(error, "%s: ", device->path);
    device->model_name = name;
    fputc('\n', include);
    spice_model_card(include, &model, name);
    fputc('\n', include);
    return true;
}

/* The area of one such junction, in cm2. Design kits pass 0 for an area that was not given. */
static double site_area(const Job *job, const Element *element, const Site *site,
                        const Device *device, bool *defaulted) {
    const Tally *tally = &job->tallies[element->family];
    if (!site->areas)
        return site->share * device->area * element_area_factor(element);
    const double scale =
        job->inventory->families[element->family].is_osdi ? 1 : job->inventory->scale;
    const double given = site_given_area(site, element->statement);
    *defaulted = given == 0;
    return *defaulted ? tally->rule->default_area : given * scale * scale * CM2_PER_M2;
}

static bool write_junction(Job *job, FILE *include, const Element *element, const Site *site,
                           Error *error) {
    Tally *tally = &job->tallies[element->family];
    MapDevice *device = tally->rule->devices[site->key];
    const char *anode = element_node(element, site->anode);
    const char *cathode = element_node(element, site->cathode);
    bool defaulted = false;
    if (strcmp(anode, cathode) == 0) {
        tally->shorted++;
        return true;
    }
    const double area = site_area(job, element, site, &device->file.device, &defaulted);
    if (!(area >= 0 && element->multiplicity >= 0 && isfinite(area * element->multiplicity)))
        return fail(error, "the area or m of %s is negative, or is no constant",
                    element_name(element));
    if (area * element->multiplicity == 0) {
        note(&tally->without_area, element);
        return true;
    }
    if (area < SMALLEST || area > LARGEST)
        note(&tally->implausible, element);
    if (!device->model_name && !write_card(job, include, device, error))
        return false;

    fprintf(include, "Nrad.%s.%s %s %s %s %s area=%.12g", element_name(element), site->name, anode,
            cathode, job->dose_node, device->model_name, area / device->file.device.area);
    fprintf(include, element->multiplicity == 1 ? "\n" : " m=%.12g\n", element->multiplicity);
    tally->junctions++;
    tally->defaulted += defaulted;
    tally->area += area * element->multiplicity;
    return true;
}

static bool write_element(Job *job, FILE *include, const Element *element, Error *error) {
    Tally *tally = &job->tallies[element->family];
    if (!tally->kind)
        return true;
    if (element->pins < tally->kind->pins) {
        note(&tally->without_pins, element);
        return true;
    }
    for (const Site *site = tally->kind->sites; site < tally->kind->sites + tally->kind->count;
         site++)
        if (tally->rule->devices[site->key] && !write_junction(job, include, element, site, error))
            return false;
    return true;
}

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
    if (!tally->kind && strcmp(family->type, "photodmd") != 0)
        fprintf(summary, "  %s: left out %zu of type %s, %s\n", family->name, family->instances,
                family->type,
                family->lacks_bulk
                    ? "whose fourth pin is no bulk (VDMOS or SOI); add their junctions by hand"
                : family->is_osdi ? "unmapped; an OSDI model needs a section with a kind"
                : family->kind    ? "unmapped"
                                  : "which the map cannot reach; add their junctions by hand");
    if (!tally->kind)
        return;
    for (const Site *site = tally->kind->sites; site < tally->kind->sites + tally->kind->count;
         site++)
        if (!tally->rule->devices[site->key] &&
            (site == tally->kind->sites || site->key != site[-1].key))
            fprintf(summary, "  %s: its %s junction is unmapped\n", family->name,
                    JUNCTION_NAMES[site->key]);
    list_cases(summary, family, &tally->without_area, "left out",
               tally->kind->sites->areas
                   ? "junctions of zero area (give AD and AS, or default_area)"
                   : "junctions of zero area");
    list_cases(summary, family, &tally->without_pins, "left out",
               "elements with too few pins for their kind");
    list_cases(summary, family, &tally->implausible, "kept",
               "junctions of an implausible area (AD and AS are in m2, and area is a factor)");
    if (tally->shorted > 0)
        fprintf(summary, "  %s: left out %zu junctions with both ends on one node\n", family->name,
                tally->shorted);
    if (tally->defaulted > 0)
        fprintf(summary, "  %s: %zu junctions have the default_area\n", family->name,
                tally->defaulted);
}

/* Returns the number of junctions. */
static size_t summarise(FILE *summary, const Job *job) {
    const Inventory *inventory = job->inventory;
    size_t junctions = 0;
    double area = 0;
    fprintf(summary, "%-24s %-12s %9s %9s %12s\n", "model", "kind", "elements", "junctions",
            "area (um2)");
    for (size_t k = 0; k < inventory->family_count; k++) {
        const Tally *tally = &job->tallies[k];
        if (tally->kind)
            fprintf(summary, "%-24s %-12s %9zu %9zu %12.6g\n", inventory->families[k].name,
                    tally->kind->name, inventory->families[k].instances, tally->junctions,
                    1e8 * tally->area);
        junctions += tally->junctions;
        area += tally->area;
    }
    fprintf(summary, "%-47s %9zu %12.6g\n\nNotes:\n", "total", junctions, 1e8 * area);

    for (size_t k = 0; k < inventory->family_count; k++)
        explain_family(summary, &inventory->families[k], &job->tallies[k]);
    for (const Rule *rule = job->map->rules; rule < job->map->rules + job->map->count; rule++)
        if (!rule->used)
            fprintf(summary, "  %s:%zu: [%s] applies to no model\n", job->map->path,
                    rule->section->line, rule->section->name);
    design_warnings_write(summary, inventory, job->dose_node);
    fputs("  Wells appear in no netlist. Add an N line for each.\n", summary);
    return junctions;
}

static bool run_job(Job *job, FILE *include, FILE *summary, Error *error) {
    const Inventory *inventory = job->inventory;
    job->tallies = pool_array(&job->pool, inventory->family_count, sizeof *job->tallies);
    if (!pool_ok(&job->pool, error))
        return false;
    for (size_t k = 0; k < inventory->family_count; k++) {
        const Family *family = &inventory->families[k];
        Rule *rule = NULL;
        if (!map_rule_for(job->map, family, &rule, error))
            return false;
        if (rule && strcmp(family->type, "photodmd") != 0)
            job->tallies[k] = (Tally){rule, family->is_osdi ? rule->kind : family->kind};
    }

    fprintf(
        include,
        "* The photocurrents of a design, written by photodmd irradiate. Include this file at the\n"
        "* top level, and drive the node %s: 1 V is 1e9 rad(Si)/s. Keep your own lines elsewhere,\n"
        "* since the next run replaces it.\n",
        job->dose_node);
    for (size_t i = 0; i < inventory->element_count; i++)
        if (!write_element(job, include, &inventory->elements[i], error))
            return false;
    return summarise(summary, job) > 0 ||
           fail(error, "%s: leaves no junction to irradiate; the notes say why", job->map->path);
}

bool irradiate(FILE *include, FILE *summary, const Inventory *inventory, Map *map,
               const char *dose_node, Error *error) {
    Job job = {.inventory = inventory, .map = map, .dose_node = dose_node};
    bool ok = run_job(&job, include, summary, error);
    pool_free(&job.pool);
    return ok;
}
