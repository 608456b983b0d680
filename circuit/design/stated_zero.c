#include "circuit/design/stated_zero.h"

#include "base/index.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { DEEPEST = 64 };

typedef struct {
    Pool pool;
    Index lines; /* as statements, by "subcircuit name"; the top level has no name */
} Hierarchy;

static bool index_lines(const Netlist *netlist, Hierarchy *hierarchy, Error *error) {
    Pool *pool = &hierarchy->pool;
    const char *scopes[DEEPEST] = {""};
    size_t depth = 0;
    if (!index_open(&hierarchy->lines, netlist->count, error))
        return false;
    for (const Line *line = netlist->lines; line < netlist->lines + netlist->count; line++) {
        const bool opens = line_starts_with(line, ".subckt");
        depth -= depth > 0 && line_starts_with(line, ".ends");
        if (line->kind != CIRCUIT_LINE || !(opens || strchr("xmnXMN", *line->text)))
            continue;
        Statement *statement = statement_of(pool, line->text);
        const char *key =
            statement ? pool_format(pool, "%s %s", scopes[depth], statement->words[0]) : NULL;
        if (!key)
            break;
        if (opens && statement->count > 1 && depth + 1 < DEEPEST)
            scopes[++depth] = statement->words[1];
        else
            index_add(&hierarchy->lines, key, statement);
    }
    return pool_ok(pool, error);
}

static const char *called_subcircuit(const Statement *call) {
    size_t k = 1;
    while (k < call->count && !strchr(call->words[k], '=') &&
           strncmp(call->words[k], "params:", 7) != 0)
        k++;
    return call->words[k - 1];
}

/* The lines from the top level down to the element. Returns how many, or 0 if one is not found. */
static size_t find_lines(Hierarchy *hierarchy, const Element *element, const Statement **lines) {
    const char *scope = "";
    size_t count = 0;
    for (const char *name = element_path(element); count < DEEPEST;) {
        const bool is_leaf = name == element_leaf(element);
        const size_t length = is_leaf ? strlen(name) : strcspn(name, ".");
        char key[LONGEST_LISTED];
        snprintf(key, sizeof key, "%s %.*s", scope, (int)length, name);
        lines[count] = index_find(&hierarchy->lines, key);
        if (!lines[count++])
            return 0;
        if (is_leaf)
            return count;
        scope = called_subcircuit(lines[count - 1]);
        name += length + 1;
    }
    return 0;
}

/* A value such as {ad}, or 'ad*k', is passed down by the line above under its first name. Where the
 * lines cannot be followed, the zero counts as unstated, which errs toward more current. */
static bool is_stated(const Statement *const *lines, size_t count, const char *parameter) {
    char name[64];
    snprintf(name, sizeof name, "%s", parameter);
    while (count-- > 0) {
        const char *text = statement_text(lines[count], name);
        if (!text)
            return false;
        text += strspn(text, "{'\"(");
        if (!isalpha((unsigned char)*text) || count == 0)
            return true;
        snprintf(name, sizeof name, "%.*s",
                 (int)strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789_"), text);
    }
    return false;
}

static bool resolve(const Netlist *netlist, Hierarchy *hierarchy, Element *element, Error *error) {
    const Site *sites = kind_find("nmos")->sites; /* all transistors name their areas alike */
    for (size_t k = 0; k < 2; k++) {
        const char *name = site_area_name(&sites[k], element->statement);
        const Statement *lines[DEEPEST];
        if (!name || statement_value(element->statement, name, NAN) != 0)
            continue;
        if (!hierarchy->lines.table.table && !index_lines(netlist, hierarchy, error))
            return false;
        element->unstated[k] = !is_stated(lines, find_lines(hierarchy, element, lines), name);
    }
    return true;
}

bool stated_zero_resolve(const Netlist *netlist, Inventory *inventory, Error *error) {
    Hierarchy hierarchy = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < inventory->element_count; i++)
        if (element_is_nested(&inventory->elements[i]))
            ok = resolve(netlist, &hierarchy, &inventory->elements[i], error);
    index_close(&hierarchy.lines);
    pool_free(&hierarchy.pool);
    return ok;
}
