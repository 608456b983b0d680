#include "circuit/design/multiplicity.h"

#include "base/index.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static bool is_osdi_transistor(const Inventory *inventory, const Element *element) {
    const Family *family = &inventory->families[element->family];
    return family->is_osdi && !family_is_photodmd(family);
}

typedef struct {
    Listing flat, written, parameters;
    Index elements, instances;
    bool *uses_m; /* by the number of a written line */
    size_t lines;
} Hierarchy;

/* Whether a line has m in an expression, and so takes its subcircuit's multiplicity itself. */
static bool mentions_m(const Statement *statement) {
    for (size_t k = 1; k < statement->count; k++)
        for (const char *m = statement->words[k]; (m = strchr(m, 'm')); m++)
            if (m > statement->words[k] && strchr("{(*/+-'", m[-1]) &&
                !isalnum((unsigned char)m[1]) && m[1] != '_')
                return true;
    return false;
}

static bool index_hierarchy(Pool *pool, Hierarchy *hierarchy, Error *error) {
    for (size_t i = 0; i < hierarchy->written.count; i++)
        if (hierarchy->written.statements[i].number >= hierarchy->lines)
            hierarchy->lines = hierarchy->written.statements[i].number + 1;
    hierarchy->uses_m = pool_array(pool, hierarchy->lines, sizeof(bool));
    if (!pool_ok(pool, error) || !index_open(&hierarchy->elements, hierarchy->flat.count, error) ||
        !index_open(&hierarchy->instances, hierarchy->parameters.count, error))
        return false;
    for (size_t i = 0; i < hierarchy->written.count; i++)
        hierarchy->uses_m[hierarchy->written.statements[i].number] =
            mentions_m(&hierarchy->written.statements[i]);
    for (size_t i = 0; i < hierarchy->flat.count; i++)
        index_add(&hierarchy->elements, hierarchy->flat.statements[i].words[0],
                  &hierarchy->flat.statements[i]);
    for (size_t i = 0; i < hierarchy->parameters.count; i++) {
        char *word = hierarchy->parameters.statements[i].words[0];
        char *suffix = strstr(word, ".m=");
        if (suffix) {
            *suffix = '\0';
            index_add(&hierarchy->instances, word, suffix + 3);
        }
    }
    return true;
}

static bool read_hierarchy(Pool *pool, Design design, double timeout, bool with_osdi,
                           Hierarchy *hierarchy, Error *error) {
    Session session = {.timeout = timeout};
    design.hspice_mode = true;
    bool ok =
        load_design(&session, &design, error) &&
        listing_read(pool, &session, "expand", &hierarchy->flat, error) &&
        (!with_osdi || (listing_read(pool, &session, "logical", &hierarchy->written, error) &&
                        listing_read(pool, &session, "param", &hierarchy->parameters, error)));
    session_close(&session);
    return ok && index_hierarchy(pool, hierarchy, error);
}

/* PSP and its kin call their multiplicity mult. */
static double own_multiplicity(const Statement *statement, bool osdi) {
    return statement_value(statement, "m", 1) * (osdi ? statement_value(statement, "mult", 1) : 1);
}

static double multiplied(Hierarchy *hierarchy, const Element *element, bool osdi) {
    const Statement *statement = index_find(&hierarchy->elements, element_name(element));
    if (!statement || (!osdi && !statement_text(statement, "m")))
        return element->multiplicity;
    const double own = own_multiplicity(statement, osdi);
    if (!osdi || statement->number >= hierarchy->lines || hierarchy->uses_m[statement->number])
        return own;
    char parent[1024];
    snprintf(parent, sizeof parent, "%s", element_name(element) + 2);
    *strrchr(parent, '.') = '\0';
    const char *inherited = index_find(&hierarchy->instances, parent);
    return inherited ? own * spice_number(inherited) : own;
}

static void correct(Hierarchy *hierarchy, Inventory *inventory) {
    for (Element *element = inventory->elements;
         element < inventory->elements + inventory->element_count; element++) {
        if (!element_is_nested(element))
            continue;
        const double simulated = element->multiplicity;
        element->multiplicity =
            multiplied(hierarchy, element, is_osdi_transistor(inventory, element));
        if (element->is_m_altered)
            element->multiplicity = simulated;
        if (fabs(element->multiplicity - simulated) > 1e-9 * simulated &&
            inventory->miscounted_count++ == 0) {
            inventory->miscounted = element;
            inventory->simulated_multiplicity = simulated;
        }
    }
}

bool multiplicity_resolve(Pool *pool, const Design *design, double timeout, Inventory *inventory,
                          Error *error) {
    SCRATCH_POOL scratch = {0};
    bool with_m = false;
    bool with_osdi = false;
    for (Element *element = inventory->elements;
         element < inventory->elements + inventory->element_count; element++) {
        const bool osdi = is_osdi_transistor(inventory, element);
        element->multiplicity =
            element_value(element, "m", 1) * (osdi ? element_value(element, "mult", 1) : 1);
        with_m |=
            element_is_nested(element) && !isnan(statement_value(element->statement, "m", NAN));
        with_osdi |= element_is_nested(element) && osdi;
    }
    if (!with_m && !with_osdi)
        return true;

    Hierarchy hierarchy = {0};
    if (read_hierarchy(&scratch, *design, timeout, with_osdi, &hierarchy, error))
        correct(&hierarchy, inventory);
    else
        inventory->warning =
            pool_format(pool,
                        "m is taken as ngspice simulates it, which may not multiply through "
                        "the hierarchy, since the design does not load in its HSPICE mode: %s",
                        error->message);
    index_close(&hierarchy.elements);
    index_close(&hierarchy.instances);
    return pool_ok(pool, error);
}
