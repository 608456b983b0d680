/* The semiconductor elements of a design, by model. */
#ifndef PHOTODMD_ELEMENTS_H
#define PHOTODMD_ELEMENTS_H

#include "circuit/design/kinds.h"
#include "circuit/ngspice/listing.h"

/* The models of one name and type, over all bins and all subcircuits that define it. */
typedef struct {
    const char *name, *type;
    const char *bin;  /* the full name of one of its bins, such as nch.3, or the name again */
    const Kind *kind; /* NULL if the type does not tell */
    bool is_osdi;
    bool lacks_bulk; /* a VDMOS or SOI transistor */
    size_t instances;
} Family;

typedef struct {
    const Statement *statement; /* the name, the pins, the model, and then parameters */
    const Statement *model;
    size_t pins;
    size_t family;
    double multiplicity; /* the product of m over all levels of the hierarchy */
} Element;

typedef struct {
    Listing listing;
    size_t family_count, element_count;
    Family *families;
    Element *elements;
    double scale; /* of .option scale */

    /* The first element whose m in ngspice is not that product, and how many there are. */
    const Element *miscounted;
    size_t miscounted_count;
    double simulated_multiplicity;
    const char *warning; /* NULL for none */
} Inventory;

static inline const char *element_name(const Element *element) {
    return element->statement->words[0];
}

/* The node on a pin; ground if the element leaves that pin out. */
const char *element_node(const Element *element, size_t pin);

/* The factor `area`, by name or by position. A diode's model may give the default. */
double element_area_factor(const Element *element);

#endif
