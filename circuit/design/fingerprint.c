#include "circuit/design/fingerprint.h"

#include "base/index.h"
#include "circuit/design/include.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define MARK "*= "

/* Beside these, the record has the names in the map's formulas. */
static const char *const SIZES[] = {"area", "areab", "areac", "pj", "w", "l",         "nf",
                                    "ad",   "as",    "pd",    "ps", "m", "drain_um2", "source_um2"};

/* `m` is the product over the hierarchy. The areas in um2 take in the options and the model. */
static double size_of(const Inventory *inventory, const Element *element, const char *name) {
    const Kind *mosfet = kind_find("nmos");
    if (strcmp(name, "m") == 0)
        return element->multiplicity;
    if (strcmp(name, "drain_um2") == 0 || strcmp(name, "source_um2") == 0)
        return 1e8 * sizing_netlist_area(inventory, element, mosfet, *name == 's');
    return element_value(element, name, strcmp(name, "area") == 0 ? 1 : NAN);
}

enum { KIND_SIZE = 128 };

/* An OSDI model has its polarity in the parameter `type`. */
static const char *kind_of(const Inventory *inventory, const Element *element,
                           char text[KIND_SIZE]) {
    const Family *family = &inventory->families[element->family];
    if (family->kind)
        return family->kind->name;
    snprintf(text, KIND_SIZE, "%s/%g", family->type, statement_value(element->model, "type", 1));
    return text;
}

static void write_size(FILE *include, const char *name, double value) {
    if (!isnan(value))
        fprintf(include, " %s=%.9g", name, value);
}

static void write_formula_names(FILE *include, const Plan *plan, const PlannedJunction *junction) {
    const Formula *formula = &junction->size.given.formula;
    for (const Term *term = formula->terms; term && term < formula->terms + formula->count;
         term++) {
        if (!term->name)
            continue;
        char name[80];
        snprintf(name, sizeof name, "map.%s", term->name);
        write_size(include, name,
                   element_any_value(plan->inventory, junction->element, term->name));
    }
}

void fingerprint_write(FILE *include, const Plan *plan) {
    const Inventory *inventory = plan->inventory;
    const PlannedJunction *junction = plan->junctions;
    fputs(
        "\n* The elements that this file fits. photodmd run and threshold refuse it for others.\n",
        include);
    for (const Element *element = inventory->elements;
         element < inventory->elements + inventory->element_count; element++) {
        if (family_is_photodmd(&inventory->families[element->family]))
            continue;
        fprintf(include, MARK "%s", element_name(element));
        for (size_t pin = 0; pin < element->pins; pin++)
            fprintf(include, " %s", element_node(element, pin));
        char kind[KIND_SIZE];
        fprintf(include, " %s kind=%s", inventory->families[element->family].name,
                kind_of(inventory, element, kind));
        for (size_t k = 0; k < COUNT_OF(SIZES); k++)
            write_size(include, SIZES[k], size_of(inventory, element, SIZES[k]));
        for (; junction < plan->junctions + plan->count && junction->element == element; junction++)
            write_formula_names(include, plan, junction);
        fputc('\n', include);
    }
}

bool netlist_is_irradiated(const Netlist *netlist) {
    for (const NetlistFile *file = netlist->files; file; file = file->next)
        if (include_is_ours(file))
            return true;
    return false;
}

typedef struct {
    const Inventory *inventory;
    Index elements;
    bool *recorded; /* by element */
} Checker;

static bool check_size(const Element *element, const char *name, double was, double is,
                       Error *error) {
    if (fabs(was - is) <= 1e-6 * fabs(was) || (isnan(was) && isnan(is)))
        return true;
    return fail(error, "%s was resized: its %s was %s, and is %s", element_name(element), name,
                isnan(was) ? "not given" : number_label(was, 1e-6).text,
                isnan(is) ? "not given" : number_label(is, 1e-6).text);
}

static bool check_sizes(const Inventory *inventory, const Element *element, const Statement *record,
                        Error *error) {
    for (size_t k = 0; k < COUNT_OF(SIZES); k++)
        if (!check_size(element, SIZES[k], statement_value(record, SIZES[k], NAN),
                        size_of(inventory, element, SIZES[k]), error))
            return false;
    for (size_t k = 0; k < record->count; k++) {
        char name[80];
        int value = 0;
        if (sscanf(record->words[k], "map.%79[^=]=%n", name, &value) == 1 && value > 0 &&
            !check_size(element, name, spice_number(record->words[k] + value),
                        element_any_value(inventory, element, name), error))
            return false;
    }
    return true;
}

static bool check_record(Checker *checker, const Statement *record, Error *error) {
    const Inventory *inventory = checker->inventory;
    const Element *element = index_find(&checker->elements, record->words[0]);
    size_t model = 0;
    if (!element)
        return fail(error, "%s was removed", record->words[0]);
    checker->recorded[element - inventory->elements] = true;
    while (model + 1 < record->count && !strchr(record->words[model + 1], '='))
        model++;
    for (size_t pin = 0; pin < element->pins || pin + 1 < model; pin++) {
        const char *was = pin + 1 < model ? record->words[pin + 1] : "0";
        if (strcmp(was, element_node(element, pin)) != 0)
            return fail(error, "%s was rewired: its pin %zu was on %s, and is on %s",
                        element_name(element), pin + 1, was, element_node(element, pin));
    }
    const char *family = inventory->families[element->family].name;
    if (strcmp(record->words[model], family) != 0)
        return fail(error, "%s had the model %s, and has %s", element_name(element),
                    record->words[model], family);
    char text[KIND_SIZE];
    const char *kind = kind_of(inventory, element, text);
    const char *recorded = statement_text(record, "kind");
    if (recorded && strcmp(recorded, kind) != 0)
        return fail(error, "%s was of the kind %s, and is %s", element_name(element), recorded,
                    kind);
    return check_sizes(inventory, element, record, error);
}

/* This shows a change of polarity even in an include that records no kinds. */
static bool check_polarity(const Inventory *inventory, const Element *element,
                           const Statement *junction, Error *error) {
    const Kind *kind = inventory->families[element->family].kind;
    const char *dot = strrchr(junction->words[0], '.');
    if (!kind || !dot || junction->count < 3 || strcmp(junction->words[1], junction->words[2]) == 0)
        return true;
    for (const Site *site = kind->sites; site < kind->sites + kind->count; site++)
        if (strcmp(site->name, dot + 1) == 0 &&
            strcmp(element_node(element, site->anode), junction->words[2]) == 0 &&
            strcmp(element_node(element, site->cathode), junction->words[1]) == 0)
            return fail(error,
                        "%s was rewired or changed its polarity: its junction %s is now reversed",
                        element_name(element), junction->words[0]);
    return true;
}

/* The junction nrad.m1.drain belongs to m1. Ground stands in for a pin that is left out. */
static bool check_junction(Checker *checker, const Statement *junction, Error *error) {
    char name[LONGEST_LISTED];
    snprintf(name, sizeof name, "%s", junction->words[0] + strlen(JUNCTION_PREFIX));
    if (strrchr(name, '.'))
        *strrchr(name, '.') = '\0';
    const Element *element = index_find(&checker->elements, name);
    if (!element)
        return fail(error, "%s was removed", name);
    if (strncmp(strrchr(junction->words[0], '.') + 1, WELL_SITE, strlen(WELL_SITE)) == 0)
        return true; /* a well is on no element's pins */
    for (size_t k = 1; k <= 2 && k < junction->count; k++) {
        size_t pin = 0;
        const size_t pins = element->pins + (*name == 'q');
        while (pin < pins && strcmp(element_node(element, pin), junction->words[k]) != 0)
            pin++;
        if (pin == pins)
            return fail(error,
                        "%s was rewired: its junction is on the node %s, which it does not touch",
                        name, junction->words[k]);
    }
    return check_polarity(checker->inventory, element, junction, error);
}

static bool check_line(Checker *checker, const Line *line, bool *has_record, Error *error) {
    SCRATCH_POOL scratch = {0};
    const bool is_record = strncmp(line->text, MARK, strlen(MARK)) == 0;
    if (!is_record && strncasecmp(line->text, JUNCTION_PREFIX, strlen(JUNCTION_PREFIX)) != 0)
        return true;
    const Statement *statement =
        statement_of(&scratch, line->text + (is_record ? strlen(MARK) : 0));
    *has_record |= is_record;
    if (!statement || statement->count == 0)
        return pool_ok(&scratch, error);
    return (is_record ? check_record : check_junction)(checker, statement, error);
}

static bool check_all(const Netlist *netlist, Checker *checker, const char **path, Error *error) {
    const Inventory *inventory = checker->inventory;
    bool has_record = false;
    for (const Line *line = netlist->lines; line < netlist->lines + netlist->count; line++) {
        if (!include_is_ours(line->file))
            continue;
        *path = line->file->text.path;
        if (!check_line(checker, line, &has_record, error))
            return false;
    }
    for (size_t i = 0; has_record && i < inventory->element_count; i++)
        if (!checker->recorded[i] &&
            !family_is_photodmd(&inventory->families[inventory->elements[i].family]))
            return fail(error, "%s was added", element_name(&inventory->elements[i]));
    return true;
}

bool fingerprint_check(const Netlist *netlist, const Inventory *inventory, Error *error) {
    SCRATCH_POOL scratch = {0};
    Checker checker = {inventory,
                       .recorded = pool_array(&scratch, inventory->element_count, sizeof(bool))};
    const char *path = NULL;
    if (!pool_ok(&scratch, error) ||
        !index_open(&checker.elements, inventory->element_count, error))
        return false;
    for (size_t i = 0; i < inventory->element_count; i++)
        index_add(&checker.elements, element_name(&inventory->elements[i]),
                  &inventory->elements[i]);
    const bool fits = check_all(netlist, &checker, &path, error);
    index_close(&checker.elements);
    return fits ||
           fail_within(error,
                       "%s no longer fits the design. Run photodmd irradiate on this netlist "
                       "again, or give --map. Since it was written, ",
                       path);
}
