#include "circuit/design/in_force.h"

#include "base/index.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What sizes a junction, or lies in series with one. */
#define OF_INSTANCES "area areab areac pj w l ad as pd ps nf m nrd nrs"
#define OF_MODELS "subs hdif dmcg dmci dmdg rb rc re rs rd rsh rco rbx rbi rcx rci rbi0 rsu"

typedef struct {
    Pool *pool;
    Session *session;
    Inventory *inventory;
    Index elements, models;
} Asker;

void alterations_note(void *alterations, const char *line, bool warning) {
    Alterations *list = alterations;
    if (strncmp(line, ALTERATION_MARK, strlen(ALTERATION_MARK)) != 0 || list->pool->failed)
        return;
    list->commands = pool_grow(list->pool, list->commands, list->count, sizeof(char *));
    if (list->commands)
        list->commands[list->count++] =
            pool_format(list->pool, "%s", line + strlen(ALTERATION_MARK));
}

static void take_answer(void *value, const char *line, bool warning) {
    const char *equals = strstr(line, "= ");
    if (equals && !warning)
        *(double *)value = spice_number(equals + 2);
}

/* Adds the answer to the line, where it overrides what stood there. A name that ngspice does not
 * know, or that its interpreter would not leave alone, gets none. Unless the name
 * `is_given`, a 0 only means that it is not. */
static void ask(const Asker *asker, Statement *line, const char *name, double scale,
                bool is_given) {
    const char *owner = line->words[statement_is_model(line)];
    double value = NAN;
    Error unknown;
    if (strpbrk(owner, "'\"`$!{}[]*?\\~;&<>") || strpbrk(name, "'\"`$!{}*?\\~;&<>") ||
        !session_ask(asker->session, take_answer, &value,
                     pool_format(asker->pool, "print @%s[%s]", owner, name), &unknown) ||
        isnan(value) || (value == 0 && !is_given))
        return;
    char **words = pool_array(asker->pool, line->count + 1, sizeof *words);
    char *word =
        pool_format(asker->pool, "%s=%.15g", name, value / pow(scale, parameter_power(name)));
    if (!words || !word)
        return;
    memcpy(words, line->words, line->count * sizeof *words);
    words[line->count++] = word;
    line->words = words;
}

/* ngspice has scaled the lengths of a MOSFET by the time that it answers. */
static double scale_of(const Asker *asker, const Statement *line) {
    return *line->words[0] == 'm' ? asker->inventory->options.scale : 1;
}

/* The listing does not say which parameter it has blanked out. */
static void ask_expressions(const Asker *asker, Statement *line) {
    char of_instances[] = OF_INSTANCES;
    char of_models[] = OF_MODELS;
    char *rest = statement_is_model(line) ? of_models : of_instances;
    for (const char *name = NULL; line->has_gap && (name = strtok_r(rest, " ", &rest));)
        if (!statement_text(line, name))
            ask(asker, line, name, scale_of(asker, line), false);
    line->has_gap = false;
}

/* "alter d1 = 2" names no parameter, and "altermod nch file = ..." may change any. */
static void ask_altered(Asker *asker, char *command) {
    static const char SEPARATORS[] = " =@[]";
    char all[] = OF_INSTANCES " " OF_MODELS;
    char *rest = text_lower(command);
    const char *verb = strtok_r(rest, SEPARATORS, &rest);
    const char *target = strtok_r(rest, SEPARATORS, &rest);
    Element *element = target ? index_find(&asker->elements, target) : NULL;
    Statement *line = target ? index_find(&asker->models, target) : NULL;
    if (element)
        line = strcmp(verb, "altermod") == 0 ? element->model : element->statement;
    if (!line)
        return;
    if (strstr(rest, "file"))
        rest = all;
    if (element && !isalpha((unsigned char)rest[strspn(rest, SEPARATORS)]))
        ask(asker, line, "area", 1, true);
    for (const char *name = NULL; (name = strtok_r(rest, SEPARATORS, &rest));) {
        if (isalpha((unsigned char)*name))
            ask(asker, line, name, scale_of(asker, line), true);
        if (element && line == element->statement && strcmp(name, "m") == 0)
            element->is_m_altered = true;
    }
}

/* ngspice puts the circuit's temperature into expressions only as an analysis begins. A sweep of a
 * source that does not exist gets that far, and no further. */
static void apply_temperature(const Asker *asker) {
    const Inventory *inventory = asker->inventory;
    bool needed = false;
    Error expected;
    for (size_t i = 0; i < inventory->element_count; i++)
        needed |=
            inventory->elements[i].statement->has_gap || inventory->elements[i].model->has_gap;
    if (needed)
        session_command(asker->session, &expected, "dc vphotodmd_absent 0 1 1");
}

static bool ask_all(Asker *asker, const Alterations *alterations, Error *error) {
    const Inventory *inventory = asker->inventory;
    const Listing *listing = &inventory->listing;
    if (!index_open(&asker->elements, listing->count, error) ||
        !index_open(&asker->models, listing->count, error) ||
        !session_command(asker->session, error, "set numdgt=15"))
        return false;
    apply_temperature(asker);
    for (Statement *line = listing->statements; line < listing->statements + listing->count; line++)
        if (statement_is_model(line))
            index_add(&asker->models, line->words[1], line);
    for (Element *element = inventory->elements;
         element < inventory->elements + inventory->element_count; element++) {
        ask_expressions(asker, element->statement);
        ask_expressions(asker, element->model);
        if (alterations->count > 0)
            index_add(&asker->elements, element_name(element), element);
    }
    for (size_t k = 0; k < alterations->count; k++)
        ask_altered(asker, alterations->commands[k]);
    return pool_ok(asker->pool, error) &&
           (!asker->session->ended || fail(error, "ngspice crashed"));
}

static bool read_options(Session *session, Options *options, Error *error) {
    const struct {
        const char *name;
        double *value;
    } wanted[] = {{"scale", &options->scale}, {"defad", &options->defad},
                  {"defas", &options->defas}, {"defw", &options->defw},
                  {"temp", &options->temp},   {"tnom", &options->tnom}};
    *options = (Options){.scale = 1, .defw = 1e-4, .temp = 27, .tnom = 27};
    for (size_t k = 0; k < COUNT_OF(wanted); k++) {
        char text[VARIABLE_SIZE];
        if (!session_variable(session, wanted[k].name, text, error))
            return false;
        if (*text)
            *wanted[k].value = spice_number(text);
    }
    return true;
}

static bool read_parameters(Pool *pool, Session *session, Inventory *inventory, Error *error) {
    Listing listing;
    if (!listing_read(pool, session, "param", &listing, error))
        return false;
    inventory->parameters = pool_array(pool, listing.count, sizeof(Parameter));
    if (!pool_ok(pool, error))
        return false;
    for (size_t k = 0; k < listing.count; k++) {
        char *value = listing.statements[k].words[0];
        const char *name = strsep(&value, "=");
        if (value)
            inventory->parameters[inventory->parameter_count++] =
                (Parameter){name, spice_number(value)};
    }
    qsort(inventory->parameters, inventory->parameter_count, sizeof(Parameter), parameter_compare);
    return true;
}

bool in_force_read(Pool *pool, Session *session, const Alterations *alterations,
                   Inventory *inventory, Error *error) {
    Asker asker = {pool, session, inventory};
    const bool ok = read_options(session, &inventory->options, error) &&
                    read_parameters(pool, session, inventory, error) &&
                    ask_all(&asker, alterations, error);
    index_close(&asker.elements);
    index_close(&asker.models);
    return ok;
}
