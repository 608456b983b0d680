#include "circuit/design/design_warnings.h"

#include "circuit/design/sizing.h"

#include <string.h>
#include <strings.h>

static void warn_of_title(FILE *stream, const Inventory *inventory) {
    const Statement *title = inventory->listing.title;
    if (!title || !strchr("dqjmDQJM", *title->words[0]))
        return;
    for (size_t k = 3; k < title->count; k++) {
        for (size_t i = 0; i < inventory->family_count; i++) {
            if (strcasecmp(title->words[k], inventory->families[i].name) != 0)
                continue;
            fprintf(stream, "  The first line of a netlist is its title, so %.60s is no element.\n",
                    title->words[0]);
            return;
        }
    }
}

/* Sources and our own junctions belong on the dose node. A passive or a transistor may not. */
static void warn_of_dose_node(FILE *stream, const Listing *listing, const char *dose_node) {
    for (const Statement *line = listing->statements; line < listing->statements + listing->count;
         line++) {
        const char letter = *line->words[0];
        const size_t pins = strchr("rlcd", letter) ? 2 : strchr("qjm", letter) ? 3 : 0;
        for (size_t k = 1; k <= pins && k < line->count; k++) {
            if (strcasecmp(line->words[k], dose_node) != 0)
                continue;
            fprintf(stream,
                    "  The design already has a node %s, on %s. If that is not the dose, choose "
                    "another with --dose-node.\n",
                    dose_node, line->words[0]);
            return;
        }
    }
}

static void warn_of_geometry(FILE *stream, const Inventory *inventory) {
    for (const Element *element = inventory->elements;
         element < inventory->elements + inventory->element_count; element++) {
        if (!strchr("dq", *element_name(element)) || sizing_has_drawn_area(element) ||
            (!statement_text(element->statement, "w") && !statement_text(element->statement, "l")))
            continue;
        fprintf(
            stream,
            "  As in ngspice, w and l size only a diode of level 3 that has both, and not %s. The "
            "map can say \"area = w * l\".\n",
            element_name(element));
        return;
    }
}

static void warn_of_unused_m(FILE *stream, const Inventory *inventory) {
    for (const Element *element = inventory->elements;
         element < inventory->elements + inventory->element_count; element++) {
        if (!element_is_nested(element) || element->multiplicity != 1)
            continue;
        const double wrapper_m = element_wrapper_value(inventory, element, "m");
        if (!(wrapper_m > 1))
            continue;
        fprintf(stream,
                "  The subcircuit around %s has m=%g and does not pass it on, so ngspice ignores\n"
                "  that m, and the junctions do too.\n",
                element_name(element), wrapper_m);
        return;
    }
}

static void warn_of_multiplicity(FILE *stream, const Inventory *inventory) {
    if (!inventory->miscounted)
        return;
    fprintf(stream,
            "  The junctions multiply m through the hierarchy, but ngspice does not for %zu "
            "element(s): it\n"
            "  simulates %s with m=%g, not %g. \"set ngbehavior=hs\" in .spiceinit mends that for\n"
            "  built-in elements; an OSDI element needs m={m} on its line.\n",
            inventory->miscounted_count, element_name(inventory->miscounted),
            inventory->simulated_multiplicity, inventory->miscounted->multiplicity);
}

void design_warnings_write(FILE *stream, const Inventory *inventory, const char *dose_node) {
    warn_of_title(stream, inventory);
    warn_of_dose_node(stream, &inventory->listing, dose_node);
    warn_of_geometry(stream, inventory);
    warn_of_unused_m(stream, inventory);
    warn_of_multiplicity(stream, inventory);
}
