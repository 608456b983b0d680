/* The semiconductor elements of a design, by model, and the values that they have. */
#ifndef PHOTODMD_ELEMENTS_H
#define PHOTODMD_ELEMENTS_H

#include "circuit/design/kinds.h"
#include "circuit/netlist/transient.h"

/* The models of one name and type, over all bins and all subcircuits that define it. */
typedef struct {
    const char *name, *type;
    const char *bin;  /* the full name of one of its bins, such as nch.3, or the name again */
    const Kind *kind; /* NULL if the type does not tell */
    bool is_osdi;
    size_t instances;
} Family;

typedef struct {
    Statement *statement; /* the name, the pins, the model, and then parameters */
    Statement *model;
    size_t pins;
    size_t family;
    double multiplicity;       /* the product of m over all levels of the hierarchy */
    bool is_m_altered;         /* then it is the m that the control block gave */
    bool unstated[MOST_SITES]; /* the site's area is a 0 that no line states: a wrapper's default */
} Element;

/* A parameter of the netlist, such as x1.xa.nx. */
typedef struct {
    const char *name;
    double value;
} Parameter;

/* What .option sets, in SI units and degrees C. */
typedef struct {
    double scale, defad, defas, defw, defm, temp, tnom;
} Options;

typedef struct {
    Listing listing;
    size_t family_count, element_count, parameter_count;
    Family *families;
    Element *elements;
    Parameter *parameters; /* in the order of their names */
    Options options;
    Transient transient;

    /* The first element whose m in ngspice is not that product, and how many there are. */
    const Element *miscounted;
    size_t miscounted_count;
    double simulated_multiplicity;
    const char *warning; /* NULL for none */
} Inventory;

static inline const char *element_name(const Element *element) {
    return element->statement->words[0];
}

/* An element inside subcircuits is listed as m.x1.xa.m1. Its path is x1.xa.m1, and its leaf m1. */
bool element_is_nested(const Element *element);
const char *element_path(const Element *element);
const char *element_leaf(const Element *element);

/* Whether it is one of our own junctions. */
bool family_is_photodmd(const Family *family);

/* The node on a pin; ground if the element leaves that pin out. */
const char *element_node(const Element *element, size_t pin);

/* A parameter on its own line, or else on its model's, which gives the defaults of its instances.
 * It is as written, before .option scale. */
double element_value(const Element *element, const char *name, double fallback);

/* A parameter of the innermost subcircuit around it that has one, or else a global one, or NAN. */
double element_wrapper_value(const Inventory *inventory, const Element *element, const char *name);

/* The same, as seen from the first `scope` bytes of a path, which end with a dot. */
double scope_value(const Inventory *inventory, const char *path, size_t scope, const char *name);

/* The first of element_value and element_wrapper_value that there is, or NAN. */
double element_any_value(const Inventory *inventory, const Element *element, const char *name);

/* The unit of its lengths, in m. ngspice does not pass .option scale to OSDI models. */
double element_scale(const Inventory *inventory, const Element *element);

/* 1 for the name of a length, such as w, 2 for that of an area, and otherwise 0. */
int parameter_power(const char *name);

int parameter_compare(const void *left, const void *right);

#endif
