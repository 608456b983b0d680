#include "circuit/design/in_force.h"

#include "base/index.h"
#include "circuit/ngspice/parameter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What sizes a junction, or lies in series with one. */
#define OF_INSTANCES "area areab areac pj w l ad as pd ps nf m nrd nrs"
#define OF_MODELS "subs hdif dmcg dmci dmdg rb rc re rs rd rsh rco rbx rbi rcx rci rbi0 rsu"

/* What else a file of altermod may change that bears on those. */
#define OF_MODEL_FILES                                                                             \
    "tnom tref trs trs1 trs2 trb trb1 trb2 trc trc1 trc2 tre tre1 tre2 cn quasimod xrcx xrc "      \
    "xrci xrbx xrb xrbi xre xrs zetarcx zetarbx zetarbi zetare acm calcacm wmlt xw geomod "        \
    "dmcgt dwj dwc wint"

/* ngspice gives a temperature that nothing has set as 0 K. */
static const double UNSET_CELSIUS = -273.15;

typedef struct {
    Pool *pool;
    Session *session;
    Inventory *inventory;
    Index elements, models; /* both hold elements: by their name, and by their model's */
} Asker;

void alterations_note(void *alterations, const char *line, bool warning) {
    Alterations *list = alterations;
    if (strncmp(line, ALTERATION_MARK, strlen(ALTERATION_MARK)) != 0 || list->pool->failed)
        return;
    if (strcmp(line, ALTERATION_MARK "reset") == 0) {
        list->count = 0;
        return;
    }
    list->commands = pool_grow(list->pool, list->commands, list->count, sizeof(char *));
    if (list->commands)
        list->commands[list->count++] =
            pool_format(list->pool, "%s", line + strlen(ALTERATION_MARK));
}

/* The line of an element, or of its model. */
typedef struct {
    Element *element;
    bool is_model;
} Target;

static Statement *line_of(Target target) {
    return target.is_model ? target.element->model : target.element->statement;
}

static Question question_of(Target target, const char *name) {
    return (Question){element_name(target.element),
                      target.is_model ? target.element->model->words[1] : NULL, name};
}

/* The value overrides what stood on the line. */
static void state(Pool *pool, Statement *line, const char *name, double value) {
    char **words = pool_array(pool, line->count + 1, sizeof *words);
    char *word = pool_format(pool, "%s=%.15g", name, value);
    if (!words || !word)
        return;
    memcpy(words, line->words, line->count * sizeof *words);
    words[line->count++] = word;
    line->words = words;
}

/* HICUM, the bipolar of level 8, answers with its nominal temperature in kelvin. */
static double offset_of(Target target, const char *name) {
    const bool is_hicum = *element_name(target.element) == 'q' &&
                          statement_value(target.element->model, "level", 1) == 8;
    return is_hicum && text_is_among(name, strlen(name), "tnom tref") ? UNSET_CELSIUS : 0;
}

/* Returns whether there is an answer. A 0 only means that the parameter is not set, unless the line
 * has it or it `is_given`. ngspice has scaled the lengths of a MOSFET by the time that it answers.
 */
static bool ask(const Asker *asker, Target target, const char *name, bool is_given) {
    Statement *line = line_of(target);
    const double scale = *line->words[0] == 'm' ? asker->inventory->options.scale : 1;
    const double value =
        question_ask(asker->session, question_of(target, name)) + offset_of(target, name);
    if (isnan(value))
        return false;
    if ((value != 0 && value != UNSET_CELSIUS) || is_given || statement_text(line, name))
        state(asker->pool, line, name, value / pow(scale, parameter_power(name)));
    return true;
}

static bool can_ask(Target target, const char *why, Error *error) {
    return question_is_possible(question_of(target, "area")) ||
           fail(error,
                "%s %s, and ngspice does not tell the values of an element with such a name. "
                "Name it with letters, digits and _",
                element_name(target.element), why);
}

/* The listing does not say which parameter it has blanked out. */
static bool ask_expressions(const Asker *asker, Target target, Error *error) {
    char of_instances[] = OF_INSTANCES;
    char of_models[] = OF_MODELS;
    char *rest = target.is_model ? of_models : of_instances;
    Statement *line = line_of(target);
    if (!line->has_gap)
        return true;
    for (const char *name = NULL; (name = strtok_r(rest, " ", &rest));)
        if (!statement_text(line, name))
            ask(asker, target, name, false);
    line->has_gap = false;
    return can_ask(target, "depends on the temperature", error);
}

/* "altermod nch pch file = ..." may change any parameter of those models. */
static bool ask_model_files(Asker *asker, char *models, Error *error) {
    for (const char *model = NULL; (model = strtok_r(models, " ", &models));) {
        char all[] = OF_INSTANCES " " OF_MODELS " " OF_MODEL_FILES;
        char *rest = all;
        const Target target = {index_find(&asker->models, model), true};
        if (target.element && !can_ask(target, "has an altered model", error))
            return false;
        for (const char *name = NULL; target.element && (name = strtok_r(rest, " ", &rest));)
            ask(asker, target, name, false);
    }
    return true;
}

/* `name` is NULL for the principal parameter, as in "alter d1 = 2". */
static bool ask_parameter(const Asker *asker, Target target, const char *name, Error *error) {
    const char *asked = name ? name : "area";
    if (!can_ask(target, "is altered", error))
        return false;
    if (!target.is_model && strcmp(asked, "m") == 0)
        target.element->is_m_altered = true;
    return ask(asker, target, asked, name != NULL) || !name ||
           !text_is_among(name, strlen(name), OF_INSTANCES " " OF_MODELS) ||
           fail(error, "ngspice does not tell the altered %s of %s; put it in the netlist", name,
                element_name(target.element));
}

/* A command sets one parameter: "d1 area = 2", "@d1[area] = 2" or "d1 area 2". ngspice takes all
 * that follows for the value. */
static bool ask_altered(Asker *asker, char *command, Error *error) {
    char *rest = text_lower(command);
    const bool of_model = strcmp(strtok_r(rest, " ", &rest), "altermod") == 0;
    char *file = of_model ? strstr(rest, " file") : NULL;
    char *value = strchr(rest, '=') ? strchr(rest, '=') : strrchr(rest, ' ');
    if (file || value)
        *(file ? file : value) = '\0';
    if (file)
        return ask_model_files(asker, rest, error);
    const char *separators = *rest == '@' ? " @[]" : " ";
    const char *owner = strtok_r(rest, separators, &rest);
    if (!owner)
        return true;
    Target target = {index_find(&asker->elements, owner), of_model};
    if (!target.element)
        target = (Target){index_find(&asker->models, owner), true};
    return !target.element ||
           ask_parameter(asker, target, strtok_r(rest, separators, &rest), error);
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

/* Only the MOSFETs of levels 1, 2, 3 and 9 heed .option defm. */
static void apply_default_m(const Asker *asker, const Element *element) {
    const double copies = asker->inventory->options.defm;
    const double level = statement_value(element->model, "level", 1);
    const char *type = element->model->words[2];
    if (copies != 1 && text_is_among(type, strlen(type), "nmos pmos") &&
        (level <= 3 || level == 9) && !statement_text(element->statement, "m"))
        state(asker->pool, element->statement, "m", copies);
}

static bool ask_all(Asker *asker, const Alterations *alterations, Error *error) {
    const Inventory *inventory = asker->inventory;
    const Listing *listing = &inventory->listing;
    if (!index_open(&asker->elements, listing->count, error) ||
        !index_open(&asker->models, listing->count, error) ||
        !session_command(asker->session, error, "set numdgt=15"))
        return false;
    apply_temperature(asker);
    for (Element *element = inventory->elements;
         element < inventory->elements + inventory->element_count; element++) {
        if (!ask_expressions(asker, (Target){element, false}, error) ||
            !ask_expressions(asker, (Target){element, true}, error))
            return false;
        apply_default_m(asker, element);
        if (alterations->count > 0) {
            index_add(&asker->elements, element_name(element), element);
            index_add(&asker->models, element->model->words[1], element);
        }
    }
    for (size_t k = 0; k < alterations->count; k++)
        if (!ask_altered(asker, alterations->commands[k], error))
            return false;
    return pool_ok(asker->pool, error) &&
           (!asker->session->ended || fail(error, "ngspice crashed"));
}

static bool read_options(Session *session, Options *options, Error *error) {
    const struct {
        const char *name;
        double *value;
    } wanted[] = {{"scale", &options->scale}, {"defad", &options->defad},
                  {"defas", &options->defas}, {"defw", &options->defw},
                  {"defm", &options->defm},   {"temp", &options->temp},
                  {"tnom", &options->tnom}};
    *options = (Options){.scale = 1, .defw = 1e-4, .defm = 1, .temp = 27, .tnom = 27};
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
