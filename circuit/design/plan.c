#include "circuit/design/plan.h"

#include "circuit/design/resistance.h"

#include <string.h>

enum { SOURCE_PIN = 2 };

static void note(Cases *cases, const Element *element) {
    size_t free = 0;
    while (free < EXAMPLES && cases->examples[free] &&
           cases->examples[free] != element_name(element))
        free++;
    if (free < EXAMPLES)
        cases->examples[free] = element_name(element);
    cases->count++;
}

/* With the flag tnodeout, the last pin of an SOI transistor is its temperature. */
static bool has_floating_body(const Element *element) {
    size_t pins = element->pins;
    for (size_t k = pins + 2; k < element->statement->count; k++)
        pins -= strcmp(element->statement->words[k], "tnodeout") == 0;
    return pins <= SOI_BODY;
}

static bool add_junction(Plan *plan, const Sizing *sizing, size_t index, Error *error) {
    const Element *element = sizing->element;
    const Site *site = &sizing->kind->sites[index];
    Tally *tally = &plan->tallies[element->family];
    PlannedJunction junction = {element, sizing->kind, site, rule_device(sizing->rule, site->key),
                                .pins = {site->anode, site->cathode}};
    bool floats = false;
    tally->unmapped[site->key] |= !junction.device;
    for (size_t k = 0; k < 2; k++) {
        if (junction.pins[k] == SOI_BODY && has_floating_body(element)) {
            junction.pins[k] = SOURCE_PIN; /* where the current leaves a floating body */
            floats = true;
        }
        junction.nodes[k] = element_node(element, junction.pins[k]);
    }
    if (!junction.device)
        return true;

    /* A junction behind a resistance is not shorted by its pins. */
    if (strcmp(junction.nodes[0], junction.nodes[1]) == 0 &&
        (floats || !resistance_parts(plan->inventory, element, sizing->kind, junction.pins))) {
        tally->shorted++;
        return true;
    }
    if (!sizing_of_site(sizing, index, &junction.size, error))
        return false;
    if (junction.size.area * element->multiplicity == 0) {
        note(junction.size.is_missing ? &tally->without_area : &tally->of_zero_area, element);
        return true;
    }
    if (floats)
        note(&tally->floating, element);
    tally->junctions++;
    tally->defaulted += junction.size.is_default;
    tally->area += junction.size.area * element->multiplicity;
    plan->junctions[plan->count++] = junction;
    return true;
}

static bool add_element(Plan *plan, const Rule *of_family, const Element *element, Error *error) {
    const Family *family = &plan->inventory->families[element->family];
    Tally *tally = &plan->tallies[element->family];
    const Rule rule = map_rule_of(plan->map, of_family, element);
    const Sizing sizing = {plan->inventory, plan->map, &rule, element, rule_kind(&rule, family)};
    if (!rule.section || !sizing.kind) {
        tally->unmapped_elements++;
        return true;
    }
    tally->kind = sizing.kind;
    if (element->pins < sizing.kind->pins) {
        note(&tally->without_pins, element);
        return true;
    }
    for (size_t k = 0; k < sizing.kind->count; k++)
        if (!add_junction(plan, &sizing, k, error))
            return false;
    return true;
}

bool plan_make(Pool *pool, const Inventory *inventory, Map *map, Plan *plan, Error *error) {
    Rule **rules = pool_array(pool, inventory->family_count, sizeof(Rule *));
    *plan = (Plan){inventory, map, 0,
                   pool_array(pool, MOST_SITES * inventory->element_count, sizeof(PlannedJunction)),
                   pool_array(pool, inventory->family_count, sizeof(Tally))};
    if (!pool_ok(pool, error))
        return false;
    for (size_t k = 0; k < inventory->family_count; k++)
        if (!map_rule_for(map, &inventory->families[k], &rules[k], error))
            return false;
    for (const Element *element = inventory->elements;
         element < inventory->elements + inventory->element_count; element++)
        if (!family_is_photodmd(&inventory->families[element->family]) &&
            !add_element(plan, rules[element->family], element, error))
            return false;
    return true;
}
