#include "tables/trace.h"

#include "tables/read.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_PROFILE_ROWS = 20000 };

const Wanted WANT_TIME = {TIME, TIME_NAMES, .option = "--time-column"};
const Wanted WANT_DEPTH = {LENGTH, "depth x z", NULL};
const Wanted WANT_DOSE_RATE = {DOSE_RATE, "dose dose_rate rate"};

/* Puts the list into the error, for a message to go in front of. */
static void list_columns(const Table *table, Error *error) {
    error_set(error, "%s", "");
    for (size_t i = table->width; i-- > 0;) {
        const char *text = table->columns[i].heading.text;
        if (table->columns[i].values)
            error_prefix(error, *text ? " %zu \"%.40s\"" : " %zu%s", i + 1, text);
    }
    error_prefix(error, "; the columns of numbers are");
}

static bool is_called(const Heading *heading, const char *name) {
    return strcasecmp(heading->text, name) == 0 || heading_has_name(heading, name, strlen(name));
}

/* A name comes before a number, since some oscilloscopes call their channels 1 and 2. */
static bool find_chosen(const Table *table, const Wanted *wanted, Column **found, Error *error) {
    size_t matches = 0;
    for (Column *column = table->columns; column < table->columns + table->width; column++) {
        if (!column->values || !is_called(&column->heading, wanted->choice))
            continue;
        /* ngspice's wrdata repeats the time before every vector. */
        if (matches == 0 ||
            memcmp(column->values, (*found)->values, table->rows * sizeof(double)) != 0)
            matches++;
        *found = column;
    }
    char *end = NULL;
    const size_t index = strtoul(wanted->choice, &end, 10) - 1;
    if (matches == 0 && *end == '\0' && index < table->width && table->columns[index].values) {
        *found = &table->columns[index];
        return true;
    }
    if (matches == 1)
        return true;
    list_columns(table, error);
    return fail_within(error, "%s column \"%.60s\"",
                       matches ? "more than one is the" : "there is no", wanted->choice);
}

static bool is_taken(const Table *table, const Column *column, Column **found, size_t count) {
    for (size_t k = 0; k < count; k++)
        if (found[k] && (column == found[k] ||
                         (table->width > count && memcmp(column->values, found[k]->values,
                                                         table->rows * sizeof(double)) == 0)))
            return true;
    return false;
}

/* The index that pandas writes has no name, though the other columns do. */
static bool is_counter(const Table *table, const Column *column) {
    return heading_is_named(&column->heading, "index sample sequence point row nr no #") ||
           (column == table->columns && table->width > 2 && !*column->heading.text &&
            *column[1].heading.text);
}

static int suitability(const Table *table, const Column *column, const Wanted *wanted) {
    const Heading *heading = &column->heading;
    bool has_unit = heading->status == UNIT_STATED || heading->status == UNIT_HINTED;
    int by_unit = heading->status == UNIT_STATED && !wanted->any_unit ? -2 : 0;
    if (has_unit && heading->unit.dimension == wanted->dimension)
        by_unit = heading->status == UNIT_STATED ? 2 : 0;
    /* Another column may seem to be in seconds, as "R/s" does, so the time's name counts more. */
    return by_unit +
           (wanted->dimension == TIME ? 3 : 1) * heading_is_named(heading, wanted->names) -
           is_counter(table, column);
}

/* The column that suits best. Among equals, a coordinate is the first, and a value is unclear. */
static bool find_best(const Table *table, const Wanted *wanted, size_t index, size_t count,
                      Column **found, Error *error) {
    Column *best = NULL;
    size_t equals = 0;
    for (size_t i = 0; i < table->width; i++) {
        Column *column = &table->columns[i];
        if (!column->values || is_taken(table, column, found, count))
            continue;
        int lead = best ? suitability(table, column, wanted) - suitability(table, best, wanted) : 1;
        equals = lead > 0 ? 1 : equals + (lead == 0);
        best = lead > 0 ? column : best;
    }
    found[index] = best;
    if (best && (equals == 1 || index + 1 < count))
        return true;
    list_columns(table, error);
    if (!best)
        return fail_within(error, "no column is left for the %.*s",
                           (int)strcspn(wanted->names, " "), wanted->names);
    return fail_within(error, "more than one column could be the %.*s; %s%s",
                       (int)strcspn(wanted->names, " "), wanted->names,
                       wanted->option ? "choose by name or number with " : "keep only one",
                       wanted->option ? wanted->option : "");
}

static bool is_unclear(const Heading *heading, Dimension wanted) {
    const Dimension given = heading->unit.dimension;
    if (heading->status == UNIT_BURIED)
        return given == wanted || (given == DOSE && wanted == DOSE_RATE);
    return heading->status == UNIT_UNKNOWN ||
           (heading->status == UNIT_STATED && given == TIME && wanted == DOSE_RATE &&
            strpbrk(heading->text, "/_")); /* as in R/s */
}

static bool unit_factor(const Heading *heading, const Wanted *wanted, double *factor,
                        Error *error) {
    const char *name = dimension_name(wanted->dimension);
    bool has_unit = heading->status == UNIT_STATED || heading->status == UNIT_HINTED;
    bool matches = has_unit && heading->unit.dimension == wanted->dimension;
    *factor = matches ? heading->unit.factor : 1;
    if (matches || wanted->any_unit)
        return true;
    if (is_unclear(heading, wanted->dimension))
        return fail(error, "the unit in \"%.60s\" is not known; give one of %s, such as (%s)",
                    heading->text, name, dimension_unit(wanted->dimension));
    if (heading->status == UNIT_STATED)
        return fail(error, "\"%.60s\" has a unit of %s, not of %s%s%s", heading->text,
                    dimension_name(heading->unit.dimension), name, wanted->advice ? "; " : "",
                    wanted->advice ? wanted->advice : "");
    return wanted->dimension != LENGTH ||
           fail(error, "the depth needs a unit in the header, such as \"depth (um)\"");
}

bool trace_columns(const Table *table, const Wanted *wanted, size_t count, Column **found,
                   Error *error) {
    bool ok = true;
    for (size_t k = 0; k < count; k++) {
        found[k] = NULL;
        ok = ok && (!wanted[k].choice || find_chosen(table, &wanted[k], &found[k], error));
        for (size_t j = 0; ok && j < k; j++)
            ok = !found[k] || found[j] != found[k] || fail(error, "one column is chosen twice");
    }
    for (size_t k = 0; ok && k < count; k++)
        ok = found[k] || find_best(table, &wanted[k], k, count, found, error);
    for (size_t k = 0; ok && k < count; k++) {
        double factor = 1;
        if (found[k]->problem)
            return fail(error, "%s:%zu: column %td %s", table->path, found[k]->problem_line,
                        found[k] - table->columns + 1, found[k]->problem);
        ok = unit_factor(&found[k]->heading, &wanted[k], &factor, error);
        for (size_t row = 0; row < table->rows; row++)
            found[k]->values[row] *= factor;
    }
    return ok || fail_within(error, "%s:%zu: ", table->path, table->header_line);
}

bool trace_from_table(const Table *table, Wanted x, Wanted y, Curve *trace, Error *error) {
    Column *found[2];
    if (!trace_columns(table, (Wanted[]){x, y}, 2, found, error))
        return false;
    *trace = (Curve){table->rows, found[0]->values, found[1]->values};
    const int length = (int)strcspn(x.names, " ");
    if (table->rows < 2)
        return fail(error, "%s:%zu: a table needs at least two rows", table->path, table->lines[0]);

    size_t repeats = 0;
    size_t repeat_line = 0;
    for (size_t row = 1; row < table->rows; row++) {
        if (trace->x[row] < trace->x[row - 1])
            return fail(error, "%s:%zu: the %.*s runs backwards, from %g to %g %s", table->path,
                        table->lines[row], length, x.names, trace->x[row - 1], trace->x[row],
                        dimension_unit(x.dimension));
        if (trace->x[row] == trace->x[row - 1] && repeats++ == 0)
            repeat_line = table->lines[row];
    }
    /* Two rows at one time are a jump. Many are a column that was saved with too few digits. */
    if (repeats + 1 == table->rows || (repeats > 8 && 5 * repeats > 3 * table->rows))
        return fail(error, "%s:%zu: the %.*s stands still over most rows; save it with more digits",
                    table->path, repeat_line, length, x.names);
    return true;
}

bool trace_read(Pool *pool, const char *path, Wanted x, Wanted y, Curve *trace, Error *error) {
    Table table;
    return table_read(pool, path, &table, error) && trace_from_table(&table, x, y, trace, error);
}

bool trace_read_profile(Pool *pool, const char *path, Curve *profile, Error *error) {
    const Wanted relative = {PURE_NUMBER, "generation relative", .any_unit = true};
    Table table;
    if (!table_read(pool, path, &table, error) ||
        !trace_from_table(&table, WANT_DEPTH, relative, profile, error))
        return false;
    for (const Column *column = table.columns; column < table.columns + table.width; column++)
        if (column->values == profile->y && column->heading.status == UNIT_STATED &&
            (column->heading.unit.dimension == GENERATION_RATE ||
             column->heading.unit.dimension == PAIRS_PER_DOSE))
            return fail(error,
                        "%s:%zu: a profile multiplies the generation, so its values take no unit; "
                        "divide them by their reference",
                        path, table.header_line);
    if (table.rows > MOST_PROFILE_ROWS)
        return fail(error, "%s: has more than the limit of %d rows for a profile", path,
                    MOST_PROFILE_ROWS);
    for (size_t row = 0; row < table.rows; row++)
        if (profile->y[row] < 0)
            return fail(error, "%s:%zu: the generation cannot be negative", path, table.lines[row]);
    return largest_magnitude(profile->y, profile->count) > 0 ||
           fail(error, "%s:%zu: the generation is 0 at every depth", path, table.lines[0]);
}
