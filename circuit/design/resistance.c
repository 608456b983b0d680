#include "circuit/design/resistance.h"

#include "circuit/design/diffusion.h"
#include "circuit/design/sizing.h"

#include <math.h>
#include <string.h>

typedef enum { DIODE, GUMMEL_POON, VBIC, HICUM, JFET, MOSFET, OTHER } Physics;

static const double KELVIN = 273.15;

/* A sheet resistance that comes to less than this, in ohm m of gate width, is a few percent of the
 * best channel's at most. It is not worth two more nodes on every transistor. */
static const double SLIGHT = 10e-6;

/* R (1 + linear dT + quadratic dT^2) (T / Tnom)^exponent, by the names of its parameters. Each has
 * all the names that ngspice takes for it. */
static const struct {
    Physics physics;
    size_t pin;
    const char *name, *linear, *quadratic, *exponent;
} RESISTANCES[] = {
    {DIODE, 0, "rs", "trs trs1", "trs2"},
    {GUMMEL_POON, 0, "rc", "trc trc1", "trc2"},
    {GUMMEL_POON, 0, "rco", .exponent = "cn"},
    {GUMMEL_POON, 1, "rb", "trb trb1", "trb2"},
    {GUMMEL_POON, 2, "re", "tre tre1", "tre2"},
    {VBIC, 0, "rcx", .exponent = "xrcx xrc"},
    {VBIC, 0, "rci", .exponent = "xrci"},
    {VBIC, 1, "rbx", .exponent = "xrbx xrb"},
    {VBIC, 1, "rbi", .exponent = "xrbi"},
    {VBIC, 2, "re", .exponent = "xre"},
    {VBIC, 3, "rs", .exponent = "xrs"},
    {HICUM, 0, "rcx", .exponent = "zetarcx"},
    {HICUM, 1, "rbx", .exponent = "zetarbx"},
    {HICUM, 1, "rbi0", .exponent = "zetarbi"},
    {HICUM, 2, "re", .exponent = "zetare"},
    {HICUM, 3, "rsu"},
    {JFET, 0, "rd"},
    {JFET, 2, "rs"},
    {MOSFET, 0, "rd"},
    {MOSFET, 2, "rs"},
};

/* A VDMOS's body diode lies between its pins, beside the channel and its resistances. */
static Physics physics_of(const Element *element, const Kind *kind) {
    const double level = statement_value(element->model, "level", 1);
    switch (*element_name(element)) {
    case 'd':
        return DIODE;
    case 'q':
        return level <= 2 ? GUMMEL_POON : level == 8 ? HICUM : VBIC;
    case 'j':
        return JFET;
    case 'm':
        return kind->sites->areas ? MOSFET : OTHER;
    default:
        return OTHER;
    }
}

/* The last value that the model gives under any of the names. */
static double aliased(const Element *element, const char *names, double fallback) {
    for (size_t k = element->model->count; names && k-- > 0;) {
        const char *word = element->model->words[k];
        const size_t length = strcspn(word, "=");
        if (word[length] && text_is_among(word, length, names))
            return spice_number(word + length + 1);
    }
    return fallback;
}

static double coefficient(const Element *element, const char *names) {
    return aliased(element, names, 0);
}

/* Gummel-Poon's rco follows the temperature only with quasimod=1, and then does so by default. */
static double exponent_of(const Element *element, size_t row) {
    const char *names = RESISTANCES[row].exponent;
    if (strcmp(RESISTANCES[row].name, "rco") != 0)
        return coefficient(element, names);
    const double usual = strcmp(element->model->words[2], "npn") == 0 ? 2.42 : 2.2;
    return coefficient(element, "quasimod") == 1 ? aliased(element, names, usual) : 0;
}

static double at_temperature(const Inventory *inventory, const Element *element, size_t row) {
    const double nominal = aliased(element, "tnom tref", inventory->options.tnom);
    const double offset =
        element_value(element, RESISTANCES[row].physics == HICUM ? "dt" : "dtemp", 0);
    const double temperature = element_value(element, "temp", inventory->options.temp + offset);
    const double rise = temperature - nominal;
    return coefficient(element, RESISTANCES[row].name) *
           (1 + coefficient(element, RESISTANCES[row].linear) * rise +
            coefficient(element, RESISTANCES[row].quadratic) * rise * rise) *
           pow((temperature + KELVIN) / (nominal + KELVIN), exponent_of(element, row));
}

/* BSIM4 has no squares unless the instance gives them. Older models have one. */
static double sheet_resistance(const Inventory *inventory, const Element *element, size_t pin) {
    const double level = statement_value(element->model, "level", 1);
    const double squares =
        element_value(element, pin == 0 ? "nrd" : "nrs", level != 14 && level != 54);
    const double resistance = coefficient(element, "rsh") * squares;
    return resistance * diffusion_width(inventory, element) < SLIGHT ? 0 : resistance;
}

double resistance_at(const Inventory *inventory, const Element *element, const Kind *kind,
                     size_t pin) {
    const Physics physics = physics_of(element, kind);
    double resistance = 0;
    if (pin >= element->pins)
        return 0;
    for (size_t k = 0; k < COUNT_OF(RESISTANCES); k++)
        if (RESISTANCES[k].physics == physics && RESISTANCES[k].pin == pin &&
            coefficient(element, RESISTANCES[k].name) > 0)
            resistance += at_temperature(inventory, element, k);
    if (physics == MOSFET && resistance == 0 && (pin == 0 || pin == 2))
        resistance = sheet_resistance(inventory, element, pin);
    if (resistance > 0)
        resistance /= element_value(element, "m", 1) *
                      (physics == MOSFET ? 1 : sizing_area_parameter(inventory, element));
    return isfinite(resistance) ? fmax(0, resistance) : 0;
}

bool resistance_parts(const Inventory *inventory, const Element *element, const Kind *kind,
                      const size_t pins[2]) {
    return *element_name(element) == 'q' && (resistance_at(inventory, element, kind, pins[0]) > 0 ||
                                             resistance_at(inventory, element, kind, pins[1]) > 0);
}
