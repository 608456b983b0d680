#include "tables/timing.h"

#include "base/text/quantity.h"

#include <math.h>
#include <strings.h>

enum { FEWEST_REPEATS = 9, FEWEST_CHANGES = 3 };

/* An oscilloscope that shows a unit has under 1,000 of it a division, and up to 20 divisions. */
static const double WIDEST_SCREEN = 2e4;

bool timing_could_be(const Table *table, const Column *column) {
    if (column->heading.status == UNIT_STATED || heading_is_time(&column->heading))
        return heading_is_time(&column->heading) || heading_is_named(&column->heading, TIME_NAMES);
    size_t rises = 0;
    size_t falls = 0;
    for (size_t row = 1; row < table->rows; row++) {
        rises += column->values[row] > column->values[row - 1];
        falls += column->values[row] < column->values[row - 1];
    }
    return column->problem || 4 * falls < rises;
}

static bool is_near(double a, double b) {
    return a < 2 * b && b < 2 * a;
}

bool timing_settle_unit(const Table *table, Column *time, Error *error) {
    const Timebase *base = &table->timebase;
    const char *name = time->heading.text;
    if (heading_is_named(&time->heading, "freq frequency v-sweep i-sweep") ||
        (time->heading.status == UNIT_NONE && strncasecmp(name, "v(", 2) == 0))
        return fail(error, "%s:%zu: is a table against \"%.60s\", not against time", table->path,
                    table->header_line, name);
    if (time->heading.status != UNIT_NONE || time->problem || table->rows < 2)
        return true;
    double least = INFINITY;
    double most = -INFINITY;
    for (size_t row = 0; row < table->rows; row++) {
        least = fmin(least, time->values[row]);
        most = fmax(most, time->values[row]);
    }
    const double step = (most - least) / (double)(table->rows - 1);
    double unit = base->unit;
    if (is_near(step, base->interval)) {
        unit = 1;
    } else if (unit != 0 && unit != 1 && !is_near(step * unit, base->interval)) {
        const bool may_be_seconds = most - least <= WIDEST_SCREEN * unit;
        if (may_be_seconds == (step * unit >= SHORTEST_INTERVAL))
            return fail(
                error,
                "%s:%zu: the times may be in units of %s, as this line says, or in seconds, "
                "since some oscilloscopes give the unit of their screen here; put the unit "
                "into the header, as in \"time (s)\", or give --interval",
                table->path, base->unit_line, quantity_label(unit, "s").text);
        unit = may_be_seconds ? 1 : unit;
    }
    if (base->interval > 0 && step * (unit != 0 ? unit : 1) > 500 * base->interval)
        return fail(
            error,
            "%s:%zu: the times have no unit and rise by %g, but the file states an interval "
            "of %s; put their unit into the header, as in \"time (ns)\", or give --interval",
            table->path, table->header_line, step, quantity_label(base->interval, "s").text);
    if (unit != 0) {
        time->heading.status = UNIT_STATED;
        time->heading.unit = (Unit){TIME, unit};
    }
    return true;
}

/* Where the rounded time changes, the true one passes halfway between its two values, and does so
 * within half a row of halfway between the two rows. This is the line through those points. */
static bool fit_changes(const double *times, size_t count, double *start, double *interval) {
    double changes = 0;
    double mean_row = 0;
    double mean_time = 0;
    double spread = 0;
    double product = 0;
    for (size_t i = 1; i < count; i++) {
        if (times[i] == times[i - 1])
            continue;
        const double row = (double)i - 0.5;
        const double time = (times[i] + times[i - 1]) / 2;
        const double lead = row - mean_row;
        mean_row += lead / ++changes;
        mean_time += (time - mean_time) / changes;
        spread += lead * (row - mean_row);
        product += lead * (time - mean_time);
    }
    if (changes < FEWEST_CHANGES)
        return false;
    *interval = product / spread;
    *start = mean_time - *interval * mean_row;
    return *interval > 0 && isfinite(*start + *interval * (double)count);
}

bool timing_unround(double *times, size_t count) {
    size_t repeats = 0;
    bool has_triple = false;
    double widest = 0;
    double start = 0;
    double interval = 0;
    for (size_t i = 1; i < count; i++) {
        repeats += times[i] == times[i - 1];
        has_triple |= i > 1 && times[i] == times[i - 2];
        widest = fmax(widest, times[i] - times[i - 1]);
    }
    /* Rows that all come in pairs are a staircase, with true jumps. */
    if (repeats < FEWEST_REPEATS || (!has_triple && 2 * repeats + 2 >= count) ||
        !fit_changes(times, count, &start, &interval))
        return false;
    for (size_t i = 0; i < count; i++) {
        const double even = start + interval * (double)i;
        if (fabs(times[i] - even) > widest / 2 + interval)
            return false;
    }
    for (size_t i = 0; i < count; i++)
        times[i] = start + interval * (double)i;
    return true;
}
