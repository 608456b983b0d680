/* A raw file is a series of plots. Each has lines of "Key: value", a list of its variables, and
 * then its points after "Values:" or "Binary:". Only the plots against time are read.
 *
 * LTspice differs: its header may be in UTF-16, all but the time are floats of 4 bytes, the sign of
 * the time is a flag, and its "fast access" files store one whole vector after another. */
#include "tables/formats/cursor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *name;
    size_t width, points;
    Heading *headings;
    double offset; /* of the time */
    bool is_binary, is_complex, is_ltspice, is_double, by_vector;
    size_t at, breaks; /* where its points start */
} RawPlot;

/* What follows the key in the cursor's line, or NULL if that has another. */
static char *value_of(Cursor *cursor, const char *key) {
    char *line = text_trim(cursor->piece);
    return strncasecmp(line, key, strlen(key)) == 0 ? text_trim(line + strlen(key)) : NULL;
}

bool raw_matches(const Bytes *bytes) {
    Cursor cursor = cursor_open(bytes);
    if (!cursor_line(&cursor) || !value_of(&cursor, "Title:"))
        return false;
    while (cursor.line < 20 && cursor_line(&cursor))
        if (value_of(&cursor, "Plotname:"))
            return true;
    return false;
}

static Heading heading_of(const char *name, const char *type) {
    if (strcasecmp(type, "time") == 0 || strcasecmp(name, "time") == 0)
        return heading_with_unit(name, TIME);
    if (strcasestr(type, "current") || strstr(name, "#branch"))
        return heading_with_unit(name, CURRENT);
    if (strcasestr(type, "voltage"))
        return heading_with_unit(name, VOLTAGE);
    return (Heading){name, strlen(name), UNIT_NONE, {PURE_NUMBER, 1}};
}

/* Lines of a number, a name and a type. Names may hold spaces if tabs part the three. */
static bool read_variables(Pool *pool, Cursor *cursor, RawPlot *plot, Error *error) {
    if (plot->width == 0 || plot->width > MOST_VECTORS || plot->headings)
        return fail(error, "needs one list of 1 to %d variables", MOST_VECTORS);
    for (size_t i = 0; i < plot->width; i++) {
        char *rest = NULL;
        if (!cursor_line(cursor))
            return fail(error, "the file ends within its list of variables");
        char *line = text_trim(cursor->piece);
        const char *gaps = strchr(line, '\t') != strrchr(line, '\t') ? "\t" : " \t";
        char *name = strtok_r(line, gaps, &rest) ? strtok_r(NULL, gaps, &rest) : NULL;
        const char *type = name ? strtok_r(NULL, gaps, &rest) : NULL;
        if (!type)
            return fail(error, "a variable needs a number, a name and a type");
        plot->headings = pool_grow(pool, plot->headings, i, sizeof *plot->headings);
        name = pool_format(pool, "%s", text_trim(name));
        if (!pool_ok(pool, error))
            return false;
        plot->headings[i] = heading_of(name, type);
    }
    return true;
}

static void read_setting(Pool *pool, Cursor *cursor, RawPlot *plot) {
    const char *value = value_of(cursor, "Flags:");
    if (value) {
        plot->is_complex = strcasestr(value, "complex") != NULL;
        plot->is_double = strcasestr(value, "double") != NULL;
        plot->by_vector = strcasestr(value, "fastaccess") != NULL;
    }
    if ((value = value_of(cursor, "Command:")))
        plot->is_ltspice |= strcasestr(value, "LTspice") || strcasestr(value, "Linear Technology");
    if ((value = value_of(cursor, "Plotname:")))
        plot->name = pool_format(pool, "%s", value);
    if ((value = value_of(cursor, "No. Variables:")))
        plot->width = strtoul(value, NULL, 10);
    if ((value = value_of(cursor, "No. Points:")))
        plot->points = strtoul(value, NULL, 10);
    if ((value = value_of(cursor, "Offset:")))
        plot->offset = strtod(value, NULL);
}

static bool read_header(Pool *pool, Cursor *cursor, RawPlot *plot, Error *error) {
    *plot = (RawPlot){.name = "", .is_ltspice = cursor->stride == 2};
    while (cursor_line(cursor)) {
        plot->is_binary = value_of(cursor, "Binary:") != NULL;
        if (plot->is_binary || value_of(cursor, "Values:")) {
            plot->at = cursor->at;
            plot->breaks = cursor->breaks;
            return pool_ok(pool, error) &&
                   (plot->headings || fail(error, "the plot has no list of variables"));
        }
        if (value_of(cursor, "Variables:") && !read_variables(pool, cursor, plot, error))
            return false;
        if (!plot->headings)
            read_setting(pool, cursor, plot);
    }
    return fail(error, "the file ends before its \"Values:\" or \"Binary:\"");
}

/* The bytes of each variable after the first. */
static size_t value_size(const RawPlot *plot) {
    if (plot->is_complex)
        return 2 * sizeof(double);
    return plot->is_ltspice && !plot->is_double ? sizeof(float) : sizeof(double);
}

static size_t point_size(const RawPlot *plot) {
    return (plot->is_complex ? 2 : 1) * sizeof(double) + (plot->width - 1) * value_size(plot);
}

static bool skip_points(Cursor *cursor, RawPlot *plot, Error *error) {
    const size_t left = cursor->bytes->size - cursor->at;
    bool whole = plot->points <= left;
    if (whole && plot->is_binary) {
        plot->is_double |= left == plot->points * plot->width * sizeof(double);
        whole = plot->points * point_size(plot) <= left;
        cursor->at += whole ? plot->points * point_size(plot) : 0;
    }
    for (size_t k = 0; whole && !plot->is_binary && k < plot->points * (plot->width + 1); k++) {
        whole = cursor_word(cursor);
        if (whole && cursor->piece[strlen(cursor->piece) - 1] == ',')
            whole = cursor_word(cursor); /* Xyce has a space within a complex number */
    }
    return whole || fail(error, "the file ends before the last of its %zu points", plot->points);
}

static bool is_transient(const RawPlot *plot) {
    return !plot->is_complex && heading_is_time(plot->headings);
}

static bool has_same_vectors(const RawPlot *a, const RawPlot *b) {
    for (size_t i = 0; a->width == b->width && i < a->width; i++)
        if (strcmp(a->headings[i].text, b->headings[i].text) != 0)
            return false;
    return a->width == b->width;
}

/* Whether anything follows. It must be a plot, or the last one had more points than it said. */
static bool find_next(Cursor *cursor, bool *more, Error *error) {
    Cursor ahead = *cursor;
    *more = cursor_word(&ahead);
    return !*more || value_of(&ahead, "Title:") || value_of(&ahead, "Plotname:") ||
           fail(error, "more follows than the header's count of points; let the simulation finish");
}

static bool find_transients(Pool *pool, Cursor *cursor, RawPlot **plots, size_t *count,
                            Error *error) {
    RawPlot plot;
    for (bool more = true; more;) {
        if (!read_header(pool, cursor, &plot, error))
            return false;
        if (!skip_points(cursor, &plot, error) || !find_next(cursor, &more, error))
            return false;
        if (!is_transient(&plot) || plot.points == 0)
            continue;
        if (*count > 0 && !has_same_vectors(*plots, &plot))
            return fail(error, "its transient analyses have different vectors; save only one");
        *plots = pool_grow(pool, *plots, *count, sizeof plot);
        if (!pool_ok(pool, error))
            return false;
        (*plots)[(*count)++] = plot;
    }
    return *count > 0 ||
           fail(error, "has no points against time; its last plot is \"%.60s\"", plot.name);
}

static void read_binary_point(const Bytes *bytes, const RawPlot *plot, size_t point, Table *table) {
    for (size_t i = 0, before = 0; i < plot->width; i++) {
        const size_t size = i == 0 ? sizeof(double) : value_size(plot);
        const size_t at = plot->by_vector ? before * plot->points + point * size
                                          : before + point * point_size(plot);
        const double value = bytes_float(bytes->data + plot->at + at, size, false);
        table_put(table, i, i == 0 && plot->is_ltspice ? fabs(value) : value, point + 1);
        before += size;
    }
}

static bool read_text_point(Cursor *cursor, Table *table, Error *error) {
    const bool numbered =
        cursor_word(cursor) && !cursor->piece[strspn(cursor->piece, "0123456789")];
    bool ok = numbered;
    for (size_t i = 0; ok && i < table->width; i++)
        ok = cursor_word(cursor) && table_put_word(table, i, cursor->piece, cursor->line);
    return ok || fail(error, "%s:%zu: holds \"%.40s\", which is not %s", table->path, cursor->line,
                      cursor->piece, numbered ? "a number" : "the number of a point");
}

static bool read_points(Pool *pool, const Bytes *bytes, const RawPlot *plot, Table *table,
                        Error *error) {
    Cursor cursor = cursor_open(bytes);
    cursor.at = plot->at;
    cursor.breaks = plot->breaks;
    for (size_t point = 0; point < plot->points; point++) {
        if (plot->is_binary)
            read_binary_point(bytes, plot, point, table);
        else if (!read_text_point(&cursor, table, error))
            return false;
        table->columns->values[table->rows] += plot->offset;
        if (!table_end_row(pool, table, 0, error))
            return false;
    }
    return true;
}

bool raw_parse(Pool *pool, const Bytes *bytes, Table *table, Error *error) {
    Cursor cursor = cursor_open(bytes);
    RawPlot *plots = NULL;
    size_t count = 0;
    size_t rows = 0;
    if (!find_transients(pool, &cursor, &plots, &count, error))
        return fail_within(error, "%s:%zu: ", table->path, cursor.line);
    for (size_t k = 0; k < count; k++)
        rows += plots[k].points;
    if (!table_make(pool, plots->width, rows, table, error))
        return false;
    for (size_t i = 0; i < table->width; i++)
        table->columns[i].heading = plots->headings[i];
    for (size_t k = 0; k < count; k++)
        if (!table_add_step(pool, table, "", error) ||
            !read_points(pool, bytes, &plots[k], table, error))
            return false;
    return true;
}
