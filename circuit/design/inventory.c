#include "circuit/design/inventory.h"

#include "base/index.h"
#include "circuit/design/in_force.h"
#include "circuit/design/multiplicity.h"
#include "circuit/design/stated_zero.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The levels of ngspice's SOI transistors, whose fourth pin is the back gate. */
static bool is_soi(double level) {
    return level == 10 || (level >= 55 && level <= 58) || level == 60;
}

static Family describe(const Statement *model, char letter) {
    const char *type = model->words[2];
    const double level = statement_value(model, "level", 1);
    Family family = {.type = type, .is_osdi = letter == 'n'};
    if (family.is_osdi)
        return family;
    family.kind = kind_find(strcmp(type, "d") == 0 ? "diode" : type);
    if (strncmp(type, "vdmos", 5) == 0)
        family.kind = kind_find(strcmp(type, "vdmosp") == 0 ? "vdmos_p" : "vdmos_n");
    else if (letter == 'm' && (is_soi(level) || strcmp(type + 1, "soi") == 0))
        family.kind = kind_find(*type == 'p' ? "soi_pmos" : "soi_nmos");

    /* A Gummel-Poon PNP is lateral and an NPN vertical, unless `subs` says otherwise. */
    const bool pnp = strcmp(type, "pnp") == 0;
    const double substrate = statement_value(model, "subs", 0);
    if (letter == 'q' && family.kind && level <= 2 && (pnp ? substrate != 1 : substrate == -1))
        family.kind = kind_find(pnp ? "lateral_pnp" : "lateral_npn");
    return family;
}

typedef struct {
    Pool *pool;
    Inventory *inventory;
    Index models;   /* statements, by the name that instances use */
    Index families; /* by name, type and kind */
} Builder;

static void index_models(Builder *builder, const Listing *listing) {
    for (size_t pass = 0; pass < 2; pass++) {
        for (Statement *line = listing->statements; line < listing->statements + listing->count;
             line++) {
            const char *name = statement_is_model(line) ? line->words[1] : "";
            const char *dot = strrchr(name, '.');
            if (pass == 1) /* an instance names the bin nch.3 as nch */
                name = dot && !dot[1 + strspn(dot + 1, "0123456789")]
                           ? pool_text(builder->pool, name, (size_t)(dot - name))
                           : NULL;
            if (name && *name)
                index_add(&builder->models, name, line);
        }
    }
}

/* A model inside a subcircuit is listed as x1.xa:name. */
static const char *without_scope(const char *name) {
    return strrchr(name, ':') ? strrchr(name, ':') + 1 : name;
}

static size_t family_of(Builder *builder, const Statement *element, const char *name,
                        const Statement *model) {
    Inventory *inventory = builder->inventory;
    Family family = describe(model, element->words[0][0]);
    family.name = without_scope(name);
    family.bin = without_scope(model->words[1]);
    char key[512];
    snprintf(key, sizeof key, "%s %s", family.kind ? family.kind->name : family.type, family.name);
    const Family *known = index_find(&builder->families, key);
    if (known)
        return (size_t)(known - inventory->families);
    const char *lasting = pool_format(builder->pool, "%s", key);
    inventory->families[inventory->family_count] = family;
    if (lasting)
        index_add(&builder->families, lasting, &inventory->families[inventory->family_count]);
    return inventory->family_count++;
}

/* A node may have a model's name, so the model is the last such word before any parameter. */
static bool add_element(Builder *builder, Statement *statement, Error *error) {
    Inventory *inventory = builder->inventory;
    size_t place = 0;
    for (size_t k = 2; k < statement->count && !strchr(statement->words[k], '='); k++)
        if (index_find(&builder->models, statement->words[k]) &&
            (place < 3 || isnan(spice_number(statement->words[k])) || k == place + 1))
            place = k;
    if (statement->is_cut)
        return fail(
            error,
            "the line of %s passes the %d bytes that ngspice lists; give it fewer parameters",
            statement->words[0], LONGEST_LISTED);
    if (place == 0)
        return fail(error, "cannot tell the model of %s", statement->words[0]);
    statement_join_values(statement, place + 1);
    const char *name = statement->words[place];
    Statement *model = index_find(&builder->models, name);
    const size_t family = family_of(builder, statement, name, model);
    inventory->families[family].instances++;
    inventory->elements[inventory->element_count++] =
        (Element){statement, model, place - 1, family};
    return true;
}

static bool build(Builder *builder, const Listing *listing, Error *error) {
    Inventory *inventory = builder->inventory;
    size_t models = 0;
    for (size_t i = 0; i < listing->count; i++)
        models += statement_is_model(&listing->statements[i]);
    inventory->families = pool_array(builder->pool, 2 * models, sizeof(Family));
    inventory->elements = pool_array(builder->pool, listing->count, sizeof(Element));
    if (!pool_ok(builder->pool, error) || !index_open(&builder->models, 2 * models, error) ||
        !index_open(&builder->families, 2 * models, error))
        return false;
    index_models(builder, listing);
    for (size_t i = 0; i < listing->count; i++)
        if (strchr("dqjmzn", listing->statements[i].words[0][0]) &&
            !add_element(builder, &listing->statements[i], error))
            return false;
    return pool_ok(builder->pool, error);
}

/* A transient that cannot be read is an error only to those who run it. */
static bool inspect(Builder *builder, Session *session, const Alterations *alterations,
                    Error *error) {
    Inventory *inventory = builder->inventory;
    if (!listing_read(builder->pool, session, "expand", &inventory->listing, error) ||
        !build(builder, &inventory->listing, error))
        return false;
    if (!transient_find(session, &inventory->listing, &inventory->transient, error))
        inventory->transient = (Transient){0};
    return in_force_read(builder->pool, session, alterations, inventory, error);
}

bool inventory_take(Pool *pool, const Design *design, const Netlist *netlist, double timeout,
                    Inventory *inventory, Error *error) {
    Alterations alterations = {pool};
    Session session = {.listener = alterations_note, .context = &alterations, .timeout = timeout};
    Builder builder = {.pool = pool, .inventory = inventory};
    *inventory = (Inventory){0};
    bool ok = load_design(&session, design, error) && pool_ok(pool, error) &&
              (inspect(&builder, &session, &alterations, error) ||
               fail_within(error, "%s: ", design->netlist));
    session_close(&session);
    index_close(&builder.models);
    index_close(&builder.families);
    return ok && stated_zero_resolve(netlist, inventory, error) &&
           multiplicity_resolve(pool, design, timeout, inventory, error);
}
