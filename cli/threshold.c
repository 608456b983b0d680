#include "base/text/quantity.h"
#include "circuit/upset/report.h"
#include "circuit/upset/study.h"
#include "cli/call/dose_trace.h"
#include "cli/call/netlist_options.h"
#include "cli/call/terminal.h"
#include "cli/call/testbench_options.h"
#include "cli/commands.h"
#include "trainer/fit/pulse.h"
#include "trainer/fit/record.h"

#include <math.h>

enum { MOST_SEARCHES = 1000, MOST_CORNERS = 1000 };

/* Of a measured shape, as a fraction of its peak. Every corner left costs ngspice steps. */
static const double SHAPE_TOLERANCE = 0.005;

/* A limit is a voltage or a current, whichever is watched. */
static bool read_limit(Call *call, const char *name, const Study *study, double *limit,
                       Error *error) {
    const char *unit = vector_unit(study->probes.watches[0]);
    *limit = NAN;
    return call_number(call, name, unit && *unit == 'A' ? CURRENT : VOLTAGE, limit, error);
}

static bool read_criterion(Call *call, Study *study, Error *error) {
    Criterion *criterion = &study->criterion;
    const char **watches = NULL;
    if (!call_list(call, "watch", true, &watches, &study->probes.count, error))
        return false;
    study->probes.watches = watches;
    *criterion = (Criterion){.only_final = call_option(call, "final") != NULL, .start = NAN};
    if (!read_limit(call, "deviation", study, &criterion->deviation, error) ||
        !read_limit(call, "above", study, &criterion->above, error) ||
        !read_limit(call, "below", study, &criterion->below, error) ||
        !call_number(call, "start", TIME, &criterion->start, error))
        return false;
    if (isnan(criterion->deviation) && isnan(criterion->above) && isnan(criterion->below))
        return fail_usage(call, error, "say what failure is, with --deviation, --above or --below");
    if (criterion->deviation <= 0 || criterion->start < 0)
        return fail_usage(call, error,
                          "--deviation must be positive, and --start cannot be negative");
    return study->probes.count <= MOST_WATCHES ||
           fail_usage(call, error, "--watch is limited to %d vectors", MOST_WATCHES);
}

static bool read_range(Call *call, Study *study, Error *error) {
    if (!call_positive(call, "min-rate", DOSE_RATE, &study->lowest, error) ||
        !call_positive(call, "max-rate", DOSE_RATE, &study->highest, error) ||
        !call_positive(call, "require", DOSE_RATE, &study->required, error) ||
        !call_positive(call, "timeout", TIME, &study->timeout, error))
        return false;
    study->highest = fmax(study->highest, study->required);
    if (study->required > 0)
        study->lowest = fmin(study->lowest, study->required / 2);
    return study->lowest < study->highest ||
           fail_usage(call, error, "--min-rate must be below --max-rate");
}

/* Noise leaves a long record with a corner at nearly every sample, so that is averaged first. */
static bool thin_record(Pool *pool, Curve *record, Curve *shape, Error *error) {
    if (!pulse_thin(pool, record, SHAPE_TOLERANCE, shape, error))
        return false;
    if (shape->count <= MOST_CORNERS)
        return true;
    return record_coarsen(record, MOST_CORNERS, error) &&
           pulse_thin(pool, record, SHAPE_TOLERANCE, shape, error);
}

/* A measured shape has a peak of 1. It is stretched to each width, or else keeps its own. */
static bool read_shape(Call *call, Curve *shape, Error *error) {
    const char *path = call_option(call, "pulse");
    Curve trace;
    if (!path) {
        *shape = curve_trapezoid(&call->pool, 0, 1, 1);
        return call_option(call, "width")
                   ? pool_ok(&call->pool, error)
                   : fail_usage(call, error, "give --width, --pulse or both");
    }
    if (!dose_trace_read(call, path, "column", true, &trace, error))
        return false;
    trace = record_trim(&trace); /* --start places the pulse, and not the darkness around it */
    if (!thin_record(&call->pool, &trace, shape, error))
        return fail_within(error, "%s: ", path);
    pulse_transform(shape, 0, 1, 1 / largest_magnitude(trace.y, trace.count));
    return true;
}

static bool read_searches(Call *call, Study *study, Error *error) {
    Pool *pool = &call->pool;
    const char **widths = NULL;
    size_t count = 0;
    Curve shape;
    if (!read_shape(call, &shape, error) || !call_list(call, "width", true, &widths, &count, error))
        return false;
    if (count > MOST_SEARCHES)
        return fail_usage(call, error, "--width is limited to %d widths", MOST_SEARCHES);
    study->searches = pool_array(pool, count + 1, sizeof(Search));
    for (size_t k = 0; k == 0 || k < count; k++) {
        Search search = {
            pulse_width(&shape),
            {shape.count, pool_copy(pool, shape.x, shape.count, sizeof(double)), shape.y}};
        if (!pool_ok(pool, error) ||
            (count > 0 &&
             !call_parse_positive(call, "width", widths[k], TIME, &search.width, error)))
            return false;
        pulse_transform(&search.pulse, 0, search.width / pulse_width(&shape), 1);
        study->searches[study->count++] = search;
    }
    return true;
}

/* The tables are worth having whatever they say, so they are written before any failure. */
static bool conclude(Call *call, const Study *study, Error *error) {
    const Search *unmet = NULL;
    const Search *open = NULL;
    for (const Search *search = study->searches; search < study->searches + study->count;
         search++) {
        const bool fails = search->verdict == THRESHOLD_FOUND ||
                           search->verdict == FAILS_AT_LOWEST_RATE ||
                           search->verdict == FAILS_WITH_NO_DOSE;
        if (fails && study->required > 0 && search->fails <= study->required)
            unmet = search;
        if (search->verdict != THRESHOLD_FOUND && search->verdict != NEVER_FAILS)
            open = search;
    }
    if (!unmet && !open)
        return true;
    if (!outputs_commit(&call->outputs, error))
        return false;
    if (!unmet)
        return fail(error, "%s: found no threshold for %s; the table says why", call->operand,
                    quantity_label(open->width, "s").text);
    call->failure = STATUS_UNMET;
    return fail(error, "%s: fails at %.3g rad/s for %s, below the required %.3g", call->operand,
                unmet->fails, quantity_label(unmet->width, "s").text, study->required);
}

static bool prepare(Call *call, Deck *deck, Study *study, Error *error) {
    Testbench testbench = {.timeout = study->timeout};
    if (!call_option(call, "map") && !call_option(call, "source"))
        return fail_usage(call, error,
                          "give --map, or --source for a netlist that has its junctions already");
    if (!call_testbench(call, &testbench, error) || !call_deck(call, deck, error) ||
        !testbench_prepare(deck, &testbench, &study->design, error))
        return false;
    study->probes.source = testbench.source;
    return true;
}

static bool run(Call *call, Error *error) {
    SCRATCH_DECK deck = {0};
    Study study = {
        .lowest = 1, .highest = 1e14, .timeout = DEFAULT_TIMEOUT, .progress = terminal_progress};
    FILE *csv = NULL;
    FILE *plot = NULL;
    bool ok = read_criterion(call, &study, error) && read_range(call, &study, error) &&
              read_searches(call, &study, error) && call_output(call, "csv", &csv, error) &&
              call_output(call, "plot", &plot, error) && prepare(call, &deck, &study, error);
    ok = ok && threshold_study(&study, error);
    if (ok)
        study_table(call->summary, &study);
    if (ok && csv)
        study_csv(csv, &study);
    ok = ok && (!plot || study_plot(plot, &study, error)) && conclude(call, &study, error);
    for (size_t k = 0; k < study.count; k++)
        pool_free(&study.searches[k].pool);
    return ok;
}

const Command THRESHOLD_COMMAND = {
    .name = "threshold",
    .operand = "NETLIST",
    .summary = "Find the lowest dose rate at which a circuit fails",
    .example = "photodmd threshold design.cir --map map.ini --width 20ns,1us --watch 'v(out)' "
               "--deviation 1",
    .options =
        (const Option[]){
            MAP_OPTION,
            {"source", "NAME", "without --map: the voltage source on the dose node", OPTIONAL},
            TRAN_OPTION,
            {"watch", "VECTORS", "what to judge, such as 'v(out),v(a,b),i(vdd)'",
             REQUIRED | REPEATS},
            {"width", "TIMES", "pulse widths at half height, such as 20ns,1us", REPEATS},
            {"deviation", "AMOUNT", "failure is this far from the run with no dose", OPTIONAL},
            {"above", "LEVEL", "failure is above this level", OPTIONAL},
            {"below", "LEVEL", "failure is below this level", OPTIONAL},
            {"final", NULL, "judge only the end of the run", OPTIONAL},
            {"start", "TIME", "when the pulse starts (default: 5% into the run)", OPTIONAL},
            {"pulse", "FILE.csv", "a measured shape instead of a trapezoid", INPUT_FILE},
            COLUMN_OPTION,
            TIME_COLUMN_OPTION,
            BASELINE_OPTION,
            {"min-rate", "RATE", "the lowest rate to try, in rad(Si)/s (default: 1)", OPTIONAL},
            {"max-rate", "RATE", "the highest (default: 1e14)", OPTIONAL},
            {"require", "RATE", "exit with status 3 if the circuit fails below this", OPTIONAL},
            {"csv", "FILE", "write the table", OPTIONAL},
            {"plot", "FILE.svg", "draw the thresholds and waveforms", OPTIONAL},
            TIMEOUT_OPTION,
            {0},
        },
    .run = run,
};
