#include "trainer/format/heading.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static bool parse_span(const char *start, size_t length, Unit *unit) {
    char text[64];
    return (size_t)snprintf(text, sizeof text, "%.*s", (int)length, start) < sizeof text &&
           unit_parse(text, unit);
}

/* The length of what stands between the bracket at `open` and its partner. */
static size_t bracket_length(const char *open) {
    size_t length = 0;
    for (int depth = 1; open[length + 1]; length++) {
        depth +=
            (strchr("([", open[length + 1]) != NULL) - (strchr(")]", open[length + 1]) != NULL);
        if (depth == 0)
            break;
    }
    return length;
}

/* "(min)" and "(R/s)" are units, if not ours. "(CH1)", "(Si)" and "(measured)" are not. */
static bool looks_like_unit(const char *start, size_t length) {
    if (memchr(start, '/', length) || memchr(start, '^', length))
        return true;
    if (length > 0 && isdigit((unsigned char)*start))
        return strcspn(start, " ex") < length; /* a factor, as in (1e-9 s) */
    return length > 0 && length <= 5 && strcspn(start, "0123456789") >= length &&
           strncmp(start, "Si)", 3) != 0 && *start != '-';
}

static Heading with_unit(const char *text, const char *start, UnitStatus status, Unit unit) {
    while (start > text && strchr(" _/,:([", start[-1]))
        start--;
    return (Heading){text, (size_t)(start - text), status, unit};
}

Heading heading_parse(const char *text) {
    Heading heading = {text, strlen(text), UNIT_NONE, {PURE_NUMBER, 1}};
    Unit unit;
    if (*text == '@' || (*text && strchr("viVI", *text) && text[1] == '(' &&
                         !(parse_span(text + 2, bracket_length(text + 1), &unit) &&
                           unit.dimension == (tolower(*text) == 'v' ? VOLTAGE : CURRENT))))
        return heading; /* a vector of ngspice, such as v(out) */

    /* The longest ending that is a unit, or the first unit in brackets. */
    for (const char *at = text; *at; at++) {
        bool bracket = strchr("([", *at);
        if (bracket && parse_span(at + 1, bracket_length(at), &unit))
            return with_unit(text, at, UNIT_STATED, unit);
        if (!bracket && (at == text || strchr(" _/,:", at[-1])) && unit_parse(at, &unit) &&
            heading.status != UNIT_UNKNOWN) {
            bool letter = at[1] == '\0' && (at == text || at[-1] == ' ');
            bool per = at > text && at[-1] == '/' && unit.dimension == TIME && unit.factor == 1;
            return with_unit(text, at, letter && !per ? UNIT_HINTED : UNIT_STATED, unit);
        }
        if (bracket && looks_like_unit(at + 1, bracket_length(at)))
            heading = with_unit(text, at, UNIT_UNKNOWN, heading.unit);
    }
    return heading;
}

/* In a header whose names hold spaces, a name ends at a wide gap or after its unit. */
static void mark_columns(char *line, bool at_brackets) {
    for (char *at = line; *at; at++) {
        if (*at == '\t' || (at[0] == ' ' && at[1] == ' ') ||
            (at_brackets && at > line && *at == ' ' && strchr(")]", at[-1]))) {
            size_t gap = strspn(at, " \t");
            memset(at, ' ', gap);
            *at = '\t';
        }
    }
}

/* Splits a line into as many names as there are columns, if any usual way does. */
static bool split_header(const char *given, const Layout *layout, Cells *cells, bool *fits,
                         Error *error) {
    SCRATCH_POOL scratch = {0};
    given += strspn(given, "#%*! ");
    char *line = pool_text(&scratch, given, strlen(given));
    if (!pool_ok(&scratch, error))
        return false;
    /* G parts the names at wide gaps, and B also after brackets. */
    const char ways[] = {
        (char)(layout->separator == ' ' ? '\t' : layout->separator), '\t', ';', ',', 'G', 'B', ' '};
    *fits = false;
    for (size_t k = 0; k < sizeof ways && !*fits; k++) {
        char separator = ways[k];
        if (isalpha(separator)) {
            mark_columns(line, separator == 'B');
            separator = '\t';
        }
        if (separator == ' ' &&
            (layout->separator != ' ' || strstr(line, " (") || strstr(line, " [")))
            break;
        if (!cells_split(cells, line, separator, error))
            return false;
        *fits = cells->count == layout->width ||
                (k == 0 && cells->count > 0 && cells->seen >= layout->width);
    }
    return true;
}

/* Takes the cells as headings. Returns whether they are all units, with the names a row above. */
static bool take_row(Pool *pool, const Cells *cells, size_t width, Heading *headings) {
    bool only_units = true;
    for (size_t i = 0; i < width && !pool->failed; i++) {
        const char *text = pool_text(pool, cells_at(cells, i), strlen(cells_at(cells, i)));
        Heading heading = heading_parse(text ? text : "");
        only_units &= heading.name_length == 0;
        if (headings[i].status != UNIT_NONE) {
            heading.status = headings[i].status == UNIT_UNKNOWN ? UNIT_UNKNOWN : UNIT_STATED;
            heading.unit = headings[i].unit;
            heading.text = pool_format(pool, "%s %s", heading.text, headings[i].text);
        }
        headings[i] = heading;
    }
    return only_units;
}

static bool is_comment(const char *line) {
    return *line && strchr("#%*!", *line);
}

/* A line that does not fit the columns is a title. But one that gives units cannot be ignored. */
static bool check_title(const char *line, const Layout *layout, Cells *cells, Error *error) {
    if (!cells_split(cells, line, layout->separator, error))
        return false;
    bool has_units = heading_parse(line).status == UNIT_STATED && strpbrk(line, "([");
    if (!has_units && !(layout->separator == ',' && cells->count >= 2 && !is_comment(line) &&
                        !layout_looks_numeric(cells->cell[1])))
        return true;
    return fail(error,
                "this header does not match the %zu columns below it; with decimal commas, "
                "separate the columns by semicolons or tabs",
                layout->width);
}

static bool states_a_unit(const Cells *cells) {
    for (size_t i = 0; i < cells->count; i++)
        if (heading_parse(cells->cell[i]).status == UNIT_STATED)
            return true;
    return false;
}

/* Goes up from the data. The header is the nearest line that fits, with the line above it if it
 * holds only units. Among comment lines, one with units wins over a nearer one without. */
bool headings_read(Pool *pool, const Text *text, const Layout *layout, Cells *cells,
                   Heading *headings, size_t *line, Error *error) {
    enum { ANY_HEADER, ITS_NAMES, ONE_WITH_UNITS } sought = ANY_HEADER;
    for (size_t i = 0; i < layout->width; i++)
        headings[i] = heading_parse("");
    *line = layout->first_line + 1;

    for (size_t i = layout->first_line; i-- > 0;) {
        const char *candidate = text->lines[i];
        const bool comment = is_comment(candidate);
        bool fits = false;
        if (candidate[strspn(candidate, " \t,;\"-=#")] == '\0')
            continue;
        if (!split_header(candidate, layout, cells, &fits, error))
            return false;
        if (!fits && sought == ANY_HEADER && !check_title(candidate, layout, cells, error))
            return fail_within(error, "%s:%zu: ", text->path, i + 1);
        const bool has_units = fits && states_a_unit(cells);
        if (!fits || (sought == ONE_WITH_UNITS && !has_units)) {
            if (comment)
                continue;
            break;
        }
        *line = sought == ITS_NAMES ? *line : i + 1;
        const bool only_units = take_row(pool, cells, layout->width, headings);
        if (sought != ANY_HEADER || !(only_units || (comment && !has_units)))
            break;
        sought = only_units ? ITS_NAMES : ONE_WITH_UNITS;
    }
    return pool_ok(pool, error);
}
