#include "circuit/testbench/dose_source.h"

#include "base/index.h"
#include "plugin/model/card.h"

#include <string.h>
#include <strings.h>

enum { PLUS = 1, MINUS = 2 }; /* the words of a source */
enum { DOSE = 3 };            /* and of an N line */

static bool is_on(const Statement *line, const char *letters, const char *node) {
    return strchr(letters, *line->words[0]) && line->count > MINUS &&
           (strcmp(line->words[PLUS], node) == 0 || strcmp(line->words[MINUS], node) == 0);
}

/* Gives NULL if the design has no junction of its own. */
static bool find_dose_node(const Listing *listing, const char **node, Error *error) {
    const Statement *end = listing->statements + listing->count;
    SCRATCH_INDEX cards = {0};
    *node = NULL;
    if (!index_open(&cards, listing->count, error))
        return false;
    for (Statement *line = listing->statements; line < end; line++)
        if (statement_is_card(line))
            index_add(&cards, line->words[1], line);
    for (const Statement *line = listing->statements; line < end; line++) {
        if (*line->words[0] != 'n' || line->count <= DOSE ||
            !index_find(&cards, statement_model_name(line)) || strcmp(line->words[DOSE], "0") == 0)
            continue;
        if (*node && strcmp(*node, line->words[DOSE]) != 0)
            return fail(error,
                        "has junctions on the dose nodes %s and %s; name the source that is to "
                        "give the pulse with --source",
                        *node, line->words[DOSE]);
        *node = line->words[DOSE];
    }
    return true;
}

/* A passive or a semiconductor on the node shows that it is a signal that happens to be so named.
 */
static bool is_signal(const Listing *listing, const char *node) {
    for (const Statement *line = listing->statements; line < listing->statements + listing->count;
         line++) {
        const bool is_leak = is_on(line, "rc", "0");
        for (size_t k = 1; !is_leak && strchr("rlcdqjmzn", *line->words[0]) && k < line->count; k++)
            if (strcmp(line->words[k], node) == 0)
                return true;
    }
    return false;
}

static bool take_source(const Statement *line, DoseSource *source, Error *error) {
    *source = (DoseSource){line->words[0], line->words[PLUS], true};
    return strcmp(line->words[MINUS], "0") == 0 ||
           fail(error, "%s must run from the dose node to ground, as in \"%s dose 0 0\"",
                source->name, source->name);
}

bool dose_source_choose(const Listing *listing, const char *named, DoseSource *source,
                        Error *error) {
    const Statement *end = listing->statements + listing->count;
    const char *node = NULL;
    for (const Statement *line = listing->statements; named && line < end; line++)
        if (*line->words[0] == 'v' && line->count > MINUS && strcasecmp(line->words[0], named) == 0)
            return take_source(line, source, error);
    if (named)
        return fail(error, "has no voltage source \"%s\"; without --source, one is added", named);

    if (!find_dose_node(listing, &node, error))
        return false;
    if (!node)
        node = is_signal(listing, DOSE_NODE) ? "photodmd_dose" : DOSE_NODE;
    *source = (DoseSource){"vphotodmd_dose", node, false};
    for (const Statement *line = listing->statements; line < end; line++) {
        if (is_on(line, "v", node))
            return take_source(line, source, error);
        if (is_on(line, "behi", node))
            return fail(error,
                        "%s drives the dose node %s; take it out, or name the voltage source that "
                        "is to give the pulse with --source",
                        line->words[0], node);
    }
    return true;
}

static bool drop_source(Deck *deck, const DoseSource *source, Edits *edits, Error *error) {
    const Netlist *netlist = &deck->netlist;
    const size_t before = edits->count;
    int depth = 0;
    for (const Line *line = netlist->lines; line < netlist->lines + netlist->count; line++) {
        depth += line_starts_with(line, ".subckt") - line_starts_with(line, ".ends");
        if (depth == 0 && line->kind == CIRCUIT_LINE && line_starts_with(line, source->name))
            edits_add(&deck->pool, edits, line, NULL);
    }
    return edits->count > before ||
           fail(error, "the dose source %s is inside a subcircuit; move it to the top level",
                source->name);
}

bool dose_source_place(Deck *deck, const DoseSource *source, const Curve *pulse, Edits *edits,
                       Error *error) {
    PoolStream text;
    const char *line = NULL;
    if (source->exists && !pulse)
        return true;
    if ((source->exists && !drop_source(deck, source, edits, error)) ||
        !pool_stream_open(&text, error))
        return false;
    fprintf(text.stream, "%s %s 0 %s\n", source->name, source->node, pulse ? "pwl(" : "0");
    for (size_t i = 0; pulse && i < pulse->count; i++)
        fprintf(text.stream, "+ %.14g %.10g%s\n", pulse->x[i], pulse->y[i] / DOSE_RATE_PER_VOLT,
                i + 1 == pulse->count ? ")" : "");
    if (!pool_stream_close(&deck->pool, &text, &line, error))
        return false;
    edits_append(&deck->pool, edits, line);
    return true;
}
