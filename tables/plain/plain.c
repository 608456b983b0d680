#include "tables/plain/plain.h"

#include "base/text/quantity.h"
#include "tables/plain/header.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* Instruments write 9.9e37 for a sample that is off their scale. */
static const double OFF_SCALE = 9e37;

enum { POINT, COMMA };

/* For each column, the first line with each decimal mark. */
typedef struct {
    size_t first[MOST_COLUMNS][2];
    bool certain[2]; /* somewhere in the file, the mark can only be a decimal one */
} Marks;

static void note_problem(Column *column, size_t line, const char *problem) {
    if (column->problem)
        return;
    column->problem = problem;
    column->problem_line = line;
}

static const char *cell_problem(Pool *pool, const char *cell, Number number) {
    if (*cell == '\0')
        return "is empty";
    if (cell[number.length] == '\0')
        return pool_format(pool,
                           "holds %.40s, which marks a clipped sample; record the shot on a "
                           "wider range",
                           cell);
    if (layout_looks_numeric(cell))
        return pool_format(pool, "holds \"%.40s\"; save numbers without thousands separators",
                           cell);
    return pool_format(pool, "holds \"%.40s\", which is not a number", cell);
}

static void read_row(Pool *pool, const Cells *cells, size_t line, Table *table, Marks *marks) {
    for (size_t i = 0; i < table->width; i++) {
        Column *column = &table->columns[i];
        if (!column->values || column->problem)
            continue;
        const char *cell = cells_at(cells, i);
        Number number = number_scan(cell);
        column->values[table->rows] = number.value;
        if (number.length == 0 || cell[number.length] != '\0' || fabs(number.value) >= OFF_SCALE) {
            note_problem(column, line, cell_problem(pool, cell, number));
        } else if (number.mark) {
            int mark = number.mark == ',' ? COMMA : POINT;
            marks->certain[mark] |= !number.ambiguous;
            if (marks->first[i][mark] == 0)
                marks->first[i][mark] = line;
        }
    }
    table->lines[table->rows++] = line;
}

/* A comma marks decimals only if some cell proves it, and then a point cannot. */
static void check_marks(Table *table, const Marks *marks) {
    bool commas = marks->certain[COMMA] && !marks->certain[POINT];
    for (size_t i = 0; i < table->width; i++) {
        size_t line = marks->first[i][commas ? POINT : COMMA];
        if (line == 0)
            continue;
        note_problem(&table->columns[i], line,
                     commas ? "has a point in a file with decimal commas; save numbers without "
                              "thousands separators"
                            : "has an ambiguous comma, which may mark decimals or thousands; save "
                              "numbers with decimal points and without thousands separators");
    }
}

static bool read_rows(Pool *pool, const Text *text, const Layout *layout, Cells *cells,
                      Table *table, Error *error) {
    Marks marks = {0};
    for (size_t i = layout->first_line; i < text->count; i++) {
        const char *line = text->lines[i];
        if (layout_is_blank(line) || layout_is_remark(line))
            continue;
        if (!cells_split(cells, line, layout->separator, error))
            return false;
        if (cells->overflow)
            return fail(error, "%s:%zu: has more than the limit of %d columns", text->path, i + 1,
                        MOST_COLUMNS);
        if (cells->count > layout->width && layout_looks_numeric(cells->cell[layout->width]))
            return fail(error,
                        "%s:%zu: has %zu cells where other rows have %zu; look for "
                        "thousands separators or decimal commas that split a number",
                        text->path, i + 1, cells->count, layout->width);
        read_row(pool, cells, i + 1, table, &marks);
    }
    check_marks(table, &marks);
    return pool_ok(pool, error);
}

/* The line above `index` that is not blank, or "". */
static const char *line_above(const Text *text, size_t *index) {
    while (*index > 0)
        if (!layout_is_blank(text->lines[--*index]))
            return text->lines[*index];
    return "";
}

/* Some oscilloscopes number the samples, and give the times in the header:
 *
 *     X,CH1,Start,Increment
 *     Sequence,Volt,-6e-7,1e-9 */
static bool number_to_time(Pool *pool, const Text *text, const Layout *layout, Cells *cells,
                           Table *table, Error *error) {
    size_t index = layout->first_line;
    const char *values = line_above(text, &index);
    const char *names = line_above(text, &index);
    const size_t width = layout->width;
    double start = 0;
    double increment = 0;
    if (!cells_split(cells, names, layout->separator, error))
        return false;
    if (!table->columns->values || strcasecmp(cells_at(cells, width + 1), "increment") != 0)
        return true;
    for (size_t i = 1; i < width; i++)
        table->columns[i].heading.text = pool_format(pool, "%s", cells_at(cells, i));
    if (!pool_ok(pool, error) || !cells_split(cells, values, layout->separator, error))
        return false;
    if (!quantity_parse_option(cells_at(cells, width), TIME, &start, error) ||
        !quantity_parse_option(cells_at(cells, width + 1), TIME, &increment, error))
        return fail_within(error, "%s:%zu: the start or increment below this line ", text->path,
                           index + 1);

    for (size_t i = 0; i < width; i++) {
        Heading *heading = &table->columns[i].heading;
        const char *name =
            i == 0 ? "time (s)" : pool_format(pool, "%s (%s)", heading->text, cells_at(cells, i));
        *heading = heading_parse(name ? name : "");
    }
    for (size_t row = 0; row < table->rows; row++)
        table->columns->values[row] = start + increment * table->columns->values[row];
    return pool_ok(pool, error);
}

static bool parse_with(Pool *pool, const Text *text, Cells *cells, Table *table, Error *error) {
    Layout layout;
    Heading headings[MOST_COLUMNS];
    *table = (Table){.path = text->path};
    if (!layout_find(text, cells, &layout, error) ||
        !header_read(pool, text, &layout, cells, headings, &table->header_line, error))
        return false;

    const size_t room = text->count - layout.first_line;
    table->width = layout.width;
    table->lines = pool_array(pool, room, sizeof *table->lines);
    table->columns = pool_array(pool, layout.width, sizeof *table->columns);
    for (size_t i = 0; i < layout.width && !pool->failed; i++)
        table->columns[i] =
            (Column){.heading = headings[i],
                     .values = layout.numeric[i] ? pool_array(pool, room, sizeof(double)) : NULL};
    return pool_ok(pool, error) && read_rows(pool, text, &layout, cells, table, error) &&
           number_to_time(pool, text, &layout, cells, table, error);
}

bool plain_table_parse(Pool *pool, const Text *text, Table *table, Error *error) {
    SCRATCH_POOL scratch = {0};
    Cells *cells = pool_array(&scratch, 1, sizeof *cells);
    if (!pool_ok(&scratch, error))
        return false;
    bool ok = parse_with(pool, text, cells, table, error);
    cells_close(cells);
    return ok;
}
