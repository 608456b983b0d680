#include "circuit/testbench/inner_nodes.h"

#include "base/index.h"
#include "circuit/design/resistance.h"

#include <string.h>

enum { MOST_PINS = 4, KEY_SIZE = 512 };

/* The lines of the netlist with one name, model and number of pins. An edit to them changes every
 * instance of their subcircuit, so all of those get the same pins cut. */
typedef struct {
    bool cut[MOST_PINS];
    bool found;
} Cut;

typedef struct {
    Deck *deck;
    Plan *plan;
    Index cuts;
    Index starts; /* the values of .ic, by their node */
    FILE *links;
} Rewiring;

static const char *key_of(const Plan *plan, const Element *element, char key[KEY_SIZE]) {
    snprintf(key, KEY_SIZE, "%s %zu %s", element_leaf(element), element->pins,
             plan->inventory->families[element->family].name);
    return key;
}

static void choose_cuts(Rewiring *rewiring) {
    const Plan *plan = rewiring->plan;
    Pool *pool = &rewiring->deck->pool;
    for (const PlannedJunction *junction = plan->junctions;
         junction < plan->junctions + plan->count; junction++) {
        for (size_t k = 0; k < 2 && !pool->failed; k++) {
            char key[KEY_SIZE];
            const size_t pin = junction->pins[k];
            if (resistance_at(plan->inventory, junction->element, junction->kind, pin) == 0)
                continue;
            Cut *cut = index_find(&rewiring->cuts, key_of(plan, junction->element, key));
            if (!cut) {
                const char *lasting = pool_format(pool, "%s", key);
                cut = pool_array(pool, 1, sizeof *cut);
                if (pool->failed)
                    return;
                index_add(&rewiring->cuts, lasting, cut);
            }
            cut->cut[pin] = true;
        }
    }
}

/* Nodes may stand in brackets, and PSpice puts a substrate in square ones. */
static void edit_line(Rewiring *rewiring, const Line *line, Edits *edits) {
    enum { MOST_WORDS = 8 };
    Pool *pool = &rewiring->deck->pool;
    const char *words[MOST_WORDS];
    int lengths[MOST_WORDS];
    const char *at = line->text;
    for (size_t count = 0; count < MOST_WORDS && *at; count++) {
        char key[KEY_SIZE];
        words[count] = at;
        at += lengths[count] = (int)strcspn(at, " \t,()");
        at += strspn(at, " \t,()");
        snprintf(key, sizeof key, "%.*s %zu %.*s", lengths[0], words[0], count - 1, lengths[count],
                 words[count]);
        Cut *cut = count > 2 ? index_find(&rewiring->cuts, text_lower(key)) : NULL;
        if (!cut)
            continue;
        const char *text = pool_text(pool, words[0], (size_t)lengths[0]);
        for (size_t k = 1; text && k < count; k++)
            text = k <= MOST_PINS && cut->cut[k - 1]
                       ? pool_format(pool, "%s " PRIVATE_NAME "%.*s_pin%zu", text, lengths[0],
                                     words[0], k)
                       : pool_format(pool, "%s %.*s", text, lengths[k], words[k]);
        edits_add(pool, edits, line, text ? pool_format(pool, "%s %s", text, words[count]) : NULL);
        cut->found = true;
        return;
    }
}

/* Under uic, a transistor takes its first voltages from the nodes on its pins. */
static bool index_starts(Rewiring *rewiring, Error *error) {
    const Listing *listing = &rewiring->plan->inventory->listing;
    const Statement *end = listing->statements + listing->count;
    size_t count = 0;
    for (const Statement *line = listing->statements; line < end; line++)
        count += strcmp(line->words[0], ".ic") == 0 ? line->count : 0;
    if (!index_open(&rewiring->starts, count, error))
        return false;
    for (const Statement *line = listing->statements; line < end; line++) {
        for (size_t k = 1; strcmp(line->words[0], ".ic") == 0 && k < line->count; k++) {
            char *close = strstr(line->words[k], ")=");
            const char *node = line->words[k] + strlen("v(");
            if (close && close > node &&
                (node = pool_text(&rewiring->deck->pool, node, (size_t)(close - node))))
                index_add(&rewiring->starts, node, close + 2);
        }
    }
    return true;
}

/* Joins a cut pin to its node again, and returns the node for its junctions. */
static const char *link_pin(Rewiring *rewiring, const Element *element, size_t pin,
                            double resistance) {
    Pool *pool = &rewiring->deck->pool;
    const char *path = element_path(element);
    const char *node = element_node(element, pin);
    const char *start = index_find(&rewiring->starts, node);
    const char *name =
        pool_format(pool, "%.*s" PRIVATE_NAME "%s_pin%zu", (int)(element_leaf(element) - path),
                    path, element_leaf(element), pin + 1);
    if (!name)
        return node;
    if (start && rewiring->plan->inventory->transient.uic)
        fprintf(rewiring->links, ".ic v(%s)=%s\n", name, start);
    if (resistance == 0) {
        fprintf(rewiring->links, "v.%s %s %s 0\n", name, name, node);
        return node;
    }
    fprintf(rewiring->links, "r.%s %s %s_inner %.12g noisy=0\n", name, node, name, resistance);
    fprintf(rewiring->links, "h.%s %s_inner %s h.%s %.12g\n", name, name, name, name, -resistance);
    return pool_format(pool, "%s_inner", name);
}

static void link_elements(Rewiring *rewiring) {
    const Plan *plan = rewiring->plan;
    const Inventory *inventory = plan->inventory;
    PlannedJunction *first = plan->junctions;
    for (const Element *element = inventory->elements;
         element < inventory->elements + inventory->element_count; element++) {
        char key[KEY_SIZE];
        const Cut *cut = index_find(&rewiring->cuts, key_of(plan, element, key));
        PlannedJunction *end = first;
        while (end < plan->junctions + plan->count && end->element == element)
            end++;
        for (size_t pin = 0; cut && cut->found && pin < MOST_PINS; pin++) {
            if (!cut->cut[pin])
                continue;
            const char *inner =
                link_pin(rewiring, element, pin,
                         end > first ? resistance_at(inventory, element, first->kind, pin) : 0);
            for (PlannedJunction *junction = first; junction < end; junction++)
                for (size_t k = 0; k < 2; k++)
                    junction->nodes[k] = junction->pins[k] == pin ? inner : junction->nodes[k];
        }
        first = end;
    }
}

static bool rewire(Rewiring *rewiring, Edits *edits, Error *error) {
    Deck *deck = rewiring->deck;
    const Netlist *netlist = &deck->netlist;
    PoolStream links;
    const char *text = NULL;
    if (!index_open(&rewiring->cuts, rewiring->plan->count, error) ||
        !index_starts(rewiring, error) || !pool_stream_open(&links, error))
        return false;
    rewiring->links = links.stream;
    choose_cuts(rewiring);
    for (const Line *line = netlist->lines; line < netlist->lines + netlist->count; line++)
        if (line->kind == CIRCUIT_LINE && strchr("dqjmDQJM", *line->text))
            edit_line(rewiring, line, edits);
    link_elements(rewiring);
    if (!pool_stream_close(&deck->pool, &links, &text, error))
        return false;
    edits_append(&deck->pool, edits, text);
    return pool_ok(&deck->pool, error);
}

bool inner_nodes_expose(Deck *deck, Plan *plan, Edits *edits, Error *error) {
    Rewiring rewiring = {deck, plan};
    const bool ok = rewire(&rewiring, edits, error);
    index_close(&rewiring.cuts);
    index_close(&rewiring.starts);
    return ok;
}
