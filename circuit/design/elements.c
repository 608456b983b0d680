#include "circuit/design/elements.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool element_is_nested(const Element *element) {
    const char *name = element_name(element);
    return strncmp(name + 1, ".x", 2) == 0 && strchr(name + 2, '.');
}

const char *element_path(const Element *element) {
    return element_name(element) + (element_is_nested(element) ? 2 : 0);
}

const char *element_leaf(const Element *element) {
    const char *leaf = element_path(element);
    while (*leaf == 'x' && strchr(leaf, '.'))
        leaf = strchr(leaf, '.') + 1;
    return leaf;
}

bool family_is_photodmd(const Family *family) {
    return model_type_is_ours(family->type);
}

const char *element_node(const Element *element, size_t pin) {
    return pin < element->pins ? element->statement->words[1 + pin] : "0";
}

/* A number after the model's name is the area. A built-in model gives no default for m, which on a
 * diode's is the grading coefficient. */
double element_value(const Element *element, const char *name, double fallback) {
    const Statement *statement = element->statement;
    const size_t next = element->pins + 2;
    double value = statement_value(statement, name, NAN);
    if (isnan(value) && next < statement->count && strcmp(name, "area") == 0)
        value = spice_number(statement->words[next]);
    if (isnan(value) && strcmp(name, "m") == 0 && *element_name(element) != 'n')
        return fallback;
    return isnan(value) ? statement_value(element->model, name, fallback) : value;
}

int parameter_compare(const void *left, const void *right) {
    return strcmp(((const Parameter *)left)->name, ((const Parameter *)right)->name);
}

double scope_value(const Inventory *inventory, const char *path, size_t scope, const char *name) {
    char full[LONGEST_LISTED];
    for (int length = (int)scope; inventory->parameter_count > 0;) {
        snprintf(full, sizeof full, "%.*s%s", length, path, name);
        const Parameter *found =
            bsearch(&(Parameter){full}, inventory->parameters, inventory->parameter_count,
                    sizeof *found, parameter_compare);
        if (found || length == 0)
            return found ? found->value : NAN;
        for (length--; length > 0 && path[length - 1] != '.';)
            length--;
    }
    return NAN;
}

double element_wrapper_value(const Inventory *inventory, const Element *element, const char *name) {
    const char *path = element_path(element);
    return scope_value(inventory, path, (size_t)(element_leaf(element) - path), name);
}

double element_any_value(const Inventory *inventory, const Element *element, const char *name) {
    const double value = element_value(element, name, NAN);
    return isnan(value) ? element_wrapper_value(inventory, element, name) : value;
}

double element_scale(const Inventory *inventory, const Element *element) {
    return inventory->families[element->family].is_osdi ? 1 : inventory->options.scale;
}

int parameter_power(const char *name) {
    if (text_is_among(name, strlen(name), "w l pd ps"))
        return 1;
    return text_is_among(name, strlen(name), "ad as abdrain absource adej asej") ? 2 : 0;
}
