#include "circuit/wiring.h"

#include "trainer/base/index.h"

#include <string.h>

enum { PLUS = 1, MINUS = 2 }; /* the words of a source */
enum { DOSE = 3, MODEL = 4 }; /* and of an N line */

static bool same(const char *a, const char *b) {
    return strcmp(a, b) == 0;
}

/* As a word, or within one, as in v=2*v(node). */
static bool mentions(const Statement *line, const char *node) {
    for (size_t k = 1; k < line->count; k++)
        for (const char *at = line->words[k]; (at = strstr(at, node)); at++)
            if ((at == line->words[k] || strchr("([", at[-1])) && strchr(")]", at[strlen(node)]))
                return true;
    return false;
}

static bool drives_something(const Listing *listing, const Statement *source) {
    for (const Statement *line = listing->statements; line < listing->statements + listing->count;
         line++)
        if (line != source && !strchr(".*", *line->words[0]) && mentions(line, source->words[PLUS]))
            return true;
    return false;
}

/* Finds the node that the dose pins of all junctions are on, or NULL if there is no one such. */
static bool find_dose_node(const Listing *listing, const char **node, Error *error) {
    const Statement *end = listing->statements + listing->count;
    SCRATCH_INDEX cards = {0};
    if (!index_open(&cards, listing->count, error))
        return false;
    for (Statement *line = listing->statements; line < end; line++)
        if (statement_is_card(line))
            index_add(&cards, line->words[1], line);

    *node = NULL;
    for (const Statement *line = listing->statements; line < end; line++) {
        if (*line->words[0] != 'n' || line->count <= MODEL ||
            !index_find(&cards, line->words[MODEL]))
            continue;
        if (*node && !same(*node, line->words[DOSE])) {
            *node = NULL;
            break;
        }
        *node = line->words[DOSE];
    }
    return true;
}

static const Statement *grounded_source_on(const Listing *listing, const char *node) {
    for (const Statement *line = listing->statements; line < listing->statements + listing->count;
         line++)
        if (*line->words[0] == 'v' && line->count > MINUS && same(line->words[PLUS], node) &&
            same(line->words[MINUS], "0"))
            return line;
    return NULL;
}

bool wiring_check(const Listing *listing, const Statement *source, Error *error) {
    const char *name = source->words[0];
    const char *node = NULL;
    if (!find_dose_node(listing, &node, error))
        return false;
    const Statement *holder = node ? grounded_source_on(listing, node) : NULL;
    if (node && same(node, source->words[MINUS]) && !same(node, "0"))
        return fail(error, "%s is reversed, and would give a negative dose; put %s first", name,
                    node);
    if (holder && holder != source)
        return fail(error, "the dose pins are on the node %s, which %s drives, and not %s", node,
                    holder->words[0], name);
    if (drives_something(listing, source))
        return true;
    if (node)
        return fail(error, "%s drives nothing: it is on the node %s, and the dose pins on %s", name,
                    source->words[PLUS], node);
    return fail(error,
                "%s drives nothing: no junction has its dose pin on the node %s; include the file "
                "that photodmd irradiate writes",
                name, source->words[PLUS]);
}
