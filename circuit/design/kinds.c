#include "circuit/design/kinds.h"

#include <strings.h>

const char *const JUNCTION_NAMES[JUNCTION_KEYS] = {"junction", "collector", "emitter", "substrate",
                                                   "drain",    "source",    "gate"};

enum { C = 0, B = 1, E = 2, SUB = 3 };  /* the pins of a bipolar */
enum { D = 0, G = 1, S = 2, BULK = 3 }; /* and of a field-effect transistor */

/* As most models, PSP and BSIM-CMG call them. */
static const char *const AD[] = {"ad", "abdrain", "adej", NULL};
static const char *const AS[] = {"as", "absource", "asej", NULL};

/* The substrate meets the collector of a vertical bipolar, and the base of a lateral one. A JFET's
 * gate meets the channel, whose two ends share the current. */
// clang-format off
const Kind KINDS[] = {
    {"diode", 2, 1,       {{JUNCTION,  "junction",  0,    1,    1,   NULL, "paper_diode"}}},
    {"npn", 3, 3,         {{COLLECTOR, "collector", B,    C,    1,   NULL, "bipolar_collector"},
                           {EMITTER,   "emitter",   B,    E,    1,   NULL, NULL},
                           {SUBSTRATE, "substrate", SUB,  C,    1,   NULL, NULL}}},
    {"pnp", 3, 3,         {{COLLECTOR, "collector", C,    B,    1,   NULL, "bipolar_collector"},
                           {EMITTER,   "emitter",   E,    B,    1,   NULL, NULL},
                           {SUBSTRATE, "substrate", C,    SUB,  1,   NULL, NULL}}},
    {"lateral_npn", 3, 3, {{COLLECTOR, "collector", B,    C,    1,   NULL, "bipolar_collector"},
                           {EMITTER,   "emitter",   B,    E,    1,   NULL, NULL},
                           {SUBSTRATE, "substrate", B,    SUB,  1,   NULL, NULL}}},
    {"lateral_pnp", 3, 3, {{COLLECTOR, "collector", C,    B,    1,   NULL, "bipolar_collector"},
                           {EMITTER,   "emitter",   E,    B,    1,   NULL, NULL},
                           {SUBSTRATE, "substrate", SUB,  B,    1,   NULL, NULL}}},
    {"nmos", 4, 2,        {{DRAIN,     "drain",     BULK, D,    1,   AD,   "cmos_drain"},
                           {SOURCE,    "source",    BULK, S,    1,   AS,   "cmos_drain"}}},
    {"pmos", 4, 2,        {{DRAIN,     "drain",     D,    BULK, 1,   AD,   "cmos_pdrain"},
                           {SOURCE,    "source",    S,    BULK, 1,   AS,   "cmos_pdrain"}}},
    {"njf", 3, 2,         {{GATE,      "gate_d",    G,    D,    0.5, NULL, "bipolar_collector"},
                           {GATE,      "gate_s",    G,    S,    0.5, NULL, "bipolar_collector"}}},
    {"pjf", 3, 2,         {{GATE,      "gate_d",    D,    G,    0.5, NULL, "bipolar_collector"},
                           {GATE,      "gate_s",    S,    G,    0.5, NULL, "bipolar_collector"}}},
};
// clang-format on

double site_given_area(const Site *site, const Statement *element) {
    double area = 0;
    for (const char *const *name = site->areas; *name && area == 0; name++)
        area = statement_value(element, *name, 0);
    return area;
}

const Kind *kind_find(const char *name) {
    for (size_t k = 0; k < KIND_COUNT; k++)
        if (strcasecmp(KINDS[k].name, name) == 0)
            return &KINDS[k];
    return NULL;
}
