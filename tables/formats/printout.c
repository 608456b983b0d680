/* Simulators print a line of vector names, and rows of numbers with lines of text among them.
 * Xyce and ngspice usually number the rows. LTspice announces each step:
 *
 *     Index  TIME  V(OUT)          time   V(out)
 *     0      0.0   1.5             Step Information: R=1K  (Step: 1/2) */
#include "tables/formats/formats.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { FARTHEST_HEADER = 500 };

#define STEP_MARK "Step Information:"
#define XYCE_END "End of Xyce"
#define BLANKS " \t\f"

static const char *skip_blanks(const char *line) {
    return line + strspn(line, BLANKS);
}

static bool starts_with(const char *line, const char *start) {
    return strncmp(skip_blanks(line), start, strlen(start)) == 0;
}

/* Whether the line is "Index" and then one of those names, in columns of a fixed width. */
static bool is_indexed_header(const char *line, const char *scales) {
    if (!starts_with(line, "Index  "))
        return false;
    const char *name = skip_blanks(skip_blanks(line) + strlen("Index"));
    const size_t length = strcspn(name, BLANKS);
    return text_is_among(name, length, scales) && strncmp(name + length, "    ", 4) == 0;
}

/* A run that was stopped has no last line. With commas, Xyce's table is a plain one. */
static bool is_from_xyce(const Text *text) {
    size_t last = text->count - 1;
    while (last > 0 && !*skip_blanks(text->lines[last]))
        last--;
    return last > 0 && !strpbrk(text->lines[1], ",;") &&
           (starts_with(text->lines[last], XYCE_END) ||
            (is_indexed_header(text->lines[0], "TIME FREQ") && starts_with(text->lines[1], "0 ")));
}

/* The index of the header's line, or the number of lines if the text is no printout. */
static size_t find_header(const Text *text) {
    if (is_from_xyce(text) || (text->count > 1 && starts_with(text->lines[1], STEP_MARK)))
        return 0;
    for (size_t i = 0; i + 1 < text->count && i < FARTHEST_HEADER; i++)
        if (is_indexed_header(text->lines[i], "time frequency v-sweep i-sweep") &&
            starts_with(text->lines[i + 1], "---"))
            return i;
    return text->count;
}

bool printout_matches(const Text *text) {
    return find_header(text) < text->count;
}

/* Blanks within brackets belong to the name, as in {V(a) - V(b)}. */
static size_t name_length(const char *name) {
    size_t length = 0;
    for (int depth = 0; name[length] && (depth > 0 || !strchr(BLANKS, name[length])); length++)
        depth += (strchr("({", name[length]) != NULL) - (strchr(")}", name[length]) != NULL);
    return length;
}

static Heading heading_of(const char *name) {
    const Heading heading = heading_parse(name);
    if (heading.status == UNIT_STATED)
        return heading;
    if (strcasecmp(name, "time") == 0)
        return heading_with_unit(name, TIME);
    if (strncasecmp(name, "v(", 2) == 0)
        return heading_with_unit(name, VOLTAGE);
    if (strncasecmp(name, "i(", 2) == 0 || strstr(name, "#branch"))
        return heading_with_unit(name, CURRENT);
    return heading;
}

static bool read_names(Pool *pool, const char *line, size_t room, Table *table, Error *error) {
    size_t width = 0;
    for (const char *at = line; *(at = skip_blanks(at)); at += name_length(at))
        width++;
    if (width == 0)
        return fail(error, "%s:%zu: names no vectors", table->path, table->header_line);
    if (!table_make(pool, width, room, table, error))
        return false;
    for (size_t i = 0; i < width; i++, line += name_length(line)) {
        line = skip_blanks(line);
        const char *name = pool_text(pool, line, name_length(line));
        table->columns[i].heading = heading_of(name ? name : "");
    }
    return pool_ok(pool, error);
}

static bool read_row(const char *line, size_t number, Table *table, Error *error) {
    for (size_t i = 0; i < table->width; i++) {
        char word[64];
        line = skip_blanks(line);
        const size_t length = strcspn(line, BLANKS);
        snprintf(word, sizeof word, "%.*s", (int)length, line);
        if (length >= sizeof word || !table_put_word(table, i, word, number))
            return fail(error, "column %zu holds \"%.40s\", which is not a number", i + 1, word);
        line += length;
    }
    return !*skip_blanks(line) ||
           fail(error, "has more than the %zu cells of the header", table->width);
}

/* Where rows are numbered, one that is broken shows as a gap, so any text may be passed over. */
static bool read_line(Pool *pool, const Text *text, size_t index, size_t time, Table *table,
                      Error *error) {
    const char *header = skip_blanks(text->lines[table->header_line - 1]);
    const char *line = skip_blanks(text->lines[index]);
    const bool is_indexed = starts_with(header, "Index");
    if (starts_with(line, STEP_MARK))
        return table_add_step(pool, table, skip_blanks(line + strlen(STEP_MARK)), error);
    if (starts_with(line, "Index ") && strcmp(line, header) != 0)
        return fail(error, "a table of other vectors starts here; print them side by side, after "
                           "\"set width=1000\", or write a raw file");
    if (is_indexed ? !isdigit((unsigned char)*line) : !*line || starts_with(line, XYCE_END))
        return true;
    if (!read_row(line, index + 1, table, error))
        return false;
    const double *count = table->columns->values + table->rows;
    if (is_indexed && *count != 0 && table->rows > 0 && *count != count[-1] + 1)
        return fail(error, "row %g follows row %g", *count, count[-1]);
    return table_end_row(pool, table, time, error);
}

bool printout_parse(Pool *pool, const Text *text, Table *table, Error *error) {
    const size_t header = find_header(text);
    size_t time = 0;
    table->header_line = header + 1;
    if (!read_names(pool, text->lines[header], text->count - header, table, error))
        return false;
    while (time < table->width && !heading_is_time(&table->columns[time].heading))
        time++;
    if (time == table->width)
        return fail(error, "%s:%zu: has no column of time; give the output of a transient analysis",
                    text->path, header + 1);
    for (size_t i = header + 1; i < text->count; i++)
        if (!read_line(pool, text, i, time, table, error))
            return fail_within(error, "%s:%zu: ", text->path, i + 1);
    return table->rows > 0 || fail(error, "%s:%zu: found no row of data", text->path, text->count);
}
