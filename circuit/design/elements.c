#include "circuit/design/elements.h"

#include <math.h>

const char *element_node(const Element *element, size_t pin) {
    return pin < element->pins ? element->statement->words[1 + pin] : "0";
}

double element_area_factor(const Element *element) {
    const Statement *statement = element->statement;
    const size_t next = element->pins + 2;
    double positional = next < statement->count ? spice_number(statement->words[next]) : NAN;
    const double usual =
        *element_name(element) == 'd' ? statement_value(element->model, "area", 1) : 1;
    return statement_value(statement, "area", isnan(positional) ? usual : positional);
}
