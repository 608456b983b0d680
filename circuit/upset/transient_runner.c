#include "circuit/upset/transient_runner.h"

#include "base/text/text.h"
#include "circuit/upset/criterion.h"
#include "circuit/upset/oscillation.h"
#include "circuit/upset/source_check.h"
#include "plugin/model/card.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Whether ngspice's interpreter takes a name as it is. */
static bool is_plain(const char *name) {
    for (const char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && !strchr("_.@()[]", *c))
            return false;
    return *name != '\0';
}

static void note_limits(CardRange *range, const Statement *model) {
    const double rate = statement_value(model, "max_dose_rate", 0);
    const double dose = statement_value(model, "max_dose", 0);
    double *limit = statement_value(model, "format", 0) == NONLINEAR_FORMAT ? &range->nonlinear_rate
                                                                            : &range->max_dose_rate;
    *limit = rate > 0 ? fmin(*limit, rate) : *limit;
    range->max_dose = dose > 0 ? fmin(range->max_dose, dose) : range->max_dose;
    range->ignores_temperature |= !statement_text(model, "temp_nom");
    range->nonlinear_width = fmax(range->nonlinear_width, statement_value(model, "min_width", 0));
}

/* A supply is a voltage source of the top level that is neither 0 nor has a waveform. */
static void note_supply(Runner *runner, const Statement *line) {
    const size_t value = line->count > 4 && strcmp(line->words[3], "dc") == 0 ? 4 : 3;
    if (*line->words[0] != 'v' || line->count <= value || !is_plain(line->words[0]) ||
        runner->supply_count == MOST_SUPPLIES)
        return;
    const double volts = statement_value(line, "dc", spice_number(line->words[value]));
    if (fabs(volts) > 0 && (line->count == value + 1 || strcmp(line->words[value + 1], "ac") == 0))
        runner->supplies[runner->supply_count++] = line->words[0];
}

static bool inspect(Runner *runner, Error *error) {
    Listing listing;
    const Statement *source = NULL;
    if (!listing_read(&runner->pool, &runner->session, "expand", &listing, error))
        return false;
    runner->range = (CardRange){INFINITY, INFINITY, INFINITY};
    for (const Statement *line = listing.statements; line < listing.statements + listing.count;
         line++) {
        if (statement_is_card(line))
            note_limits(&runner->range, line);
        else if (strcasecmp(line->words[0], runner->probes.source) == 0)
            source = line;
        else
            note_supply(runner, line);
    }
    if (!transient_find(&runner->session, &listing, &runner->transient, error))
        return false;
    if (runner->transient.stop == 0)
        return fail(error, "has no .tran line or tran command; give one, as in --tran '1n 100n'");
    if (!source || *source->words[0] != 'v' || source->count < 3)
        return fail(error,
                    "has no voltage source \"%s\"; --source names the one that drives the dose "
                    "node, as in Vdose or v.x1.vdose",
                    runner->probes.source);
    runner->source = source->words[0];
    if (!is_plain(runner->source))
        return fail(error,
                    "ngspice cannot alter \"%s\"; name the source with letters, digits and _",
                    runner->source);
    runner->has_clock =
        has_clock(&listing, source, runner->transient.start, runner->transient.stop);
    Reach reach = {.is_all = runner->probes.measures > 0};
    const bool ok = source_check(&listing, source, error) &&
                    reach_find(&runner->pool, &listing, runner->probes.watches,
                               runner->probes.count, &reach, error) &&
                    imbalance_read(&runner->pool, &listing, &reach, &runner->imbalance, error);
    index_close(&reach.nodes);
    return ok;
}

/* Keeps only what is watched, where that can be said to ngspice, and otherwise every node. Options
 * that would end the run early or drop its time points are turned off, as is transient noise,
 * which no two runs share, and the check of free memory, which reads a file at every point. */
static bool prepare_runs(Runner *runner, Error *error) {
    Session *session = &runner->session;
    bool ok = session_command(session, error, "delete all") &&
              session_command(session, error, "unset autostop interp") &&
              session_command(session, error, "set notrnoise no_mem_check") &&
              session_command(session, error, "save i(%s)", runner->source);
    for (size_t k = 0; ok && k < runner->supply_count; k++)
        ok = session_command(session, error, "save i(%s)", runner->supplies[k]);
    if (runner->probes.measures > 0)
        ok = ok && session_command(session, error, "save all");
    for (size_t k = 0; ok && k < runner->probes.count - runner->probes.measures; k++) {
        char *watch = pool_format(&runner->pool, "%s", runner->probes.watches[k]);
        ok =
            pool_ok(&runner->pool, error) &&
            session_command(session, error, "save %s", is_plain(watch) ? text_lower(watch) : "all");
    }
    return ok;
}

bool runner_open(Runner *runner, const Design *design, Probes probes, Error *error) {
    runner->probes = probes;
    runner->seed = design->seed > 0 ? design->seed : 1;
    if (!load_design(&runner->session, design, error))
        return false;
    return (inspect(runner, error) && prepare_runs(runner, error)) ||
           fail_within(error, "%s: ", design->netlist);
}

void runner_close(Runner *runner) {
    session_close(&runner->session);
    pool_free(&runner->pool);
}

/* Through a vector, since a measured pulse is too long for one command. The source may have been
 * a PWL that repeats or is delayed, so both are undone. */
static bool set_pulse(Runner *runner, const Curve *pulse, double rate, Error *error) {
    Session *session = &runner->session;
    bool ok = session_command(session, error, "let photodmd_pwl = vector(%zu)", 2 * pulse->count);
    for (size_t i = 0; ok && i < pulse->count; i++)
        ok = session_command(session, error, "let photodmd_pwl[%zu] = %.15g", 2 * i, pulse->x[i]) &&
             session_command(session, error, "let photodmd_pwl[%zu] = %.12g", 2 * i + 1,
                             pulse->y[i] * rate / DOSE_RATE_PER_VOLT);
    return ok && session_command(session, error, "alter @%s[pwl] = photodmd_pwl", runner->source) &&
           session_command(session, error, "unlet photodmd_pwl") &&
           session_command(session, error, "alter @%s[r] = -1", runner->source) &&
           session_command(session, error, "alter @%s[td] = 0", runner->source);
}

static bool take_waveform(Pool *pool, const Analysis *result, const char *watch, Curve *waveform,
                          Error *error) {
    Difference terms;
    if (!analysis_find_difference(result, watch, &terms))
        return fail(error,
                    "there is no vector \"%s\" to watch; name a node as in v(x1.out), or a "
                    "source as in i(vdd)",
                    watch);
    *waveform = analysis_curve(pool, result, result->scale, creal);
    for (size_t i = 0; !pool->failed && i < result->points; i++)
        waveform->y[i] = (terms.plus < result->count ? creal(result->values[i][terms.plus]) : 0) -
                         (terms.minus < result->count ? creal(result->values[i][terms.minus]) : 0);
    return pool_ok(pool, error);
}

typedef struct {
    const Probes *probes;
    double values[MOST_WATCHES];
} Measured;

/* ngspice prints "name = value ...". */
static void take_measure(void *context, const char *line, bool warning) {
    Measured *measured = context;
    const Probes *probes = measured->probes;
    const size_t length = strcspn(line, " =");
    const char *rest = line + length + strspn(line + length, " ");
    for (size_t k = probes->count - probes->measures; k < probes->count && *rest == '='; k++) {
        char *end = NULL;
        const double value = strtod(rest + 1, &end);
        if (text_is_among(line, length, probes->watches[k]) && end > rest + 1)
            measured->values[k] = value;
    }
}

static Curve constant_waveform(Pool *pool, const Transient *tran, double value) {
    if (!isfinite(value))
        return (Curve){0};
    return (Curve){2, pool_copy(pool, (double[]){tran->start, tran->stop}, 2, sizeof value),
                   pool_copy(pool, (double[]){value, value}, 2, sizeof value)};
}

static void find_supply_peak(Runner *runner) {
    const Analysis *result = &runner->session.result;
    runner->supply = (SupplyPeak){0};
    for (size_t k = 0; k < runner->supply_count; k++) {
        char name[LONGEST_LISTED];
        snprintf(name, sizeof name, "i(%s)", runner->supplies[k]);
        const size_t vector = analysis_find(result, name);
        double peak = 0;
        for (size_t i = 0; vector < result->count && i < result->points; i++)
            peak = fmax(peak, cabs(result->values[i][vector]));
        if (peak < runner->supply.current)
            continue;
        runner->supply.current = peak;
        snprintf(runner->supply.source, sizeof runner->supply.source, "%s", runner->supplies[k]);
    }
}

/* Only a plain node can be put into a stop command. */
static bool set_stops(Runner *runner, Exposure exposure, Error *error) {
    for (size_t k = 0; k < runner->probes.count; k++) {
        const char *watch = runner->probes.watches[k];
        const double levels[] = {exposure.bounds[k].low, exposure.bounds[k].high};
        for (int high = 0; high < 2 && is_plain(watch) && strncmp(watch, "v(", 2) == 0; high++)
            if (isfinite(levels[high]) &&
                !session_command(&runner->session, error,
                                 "stop when time gt %.15g when %s %s %.15g", exposure.pulse->x[0],
                                 watch, high ? "gt" : "lt", levels[high]))
                return false;
    }
    return true;
}

/* Leaves in `error` what ngspice said, or else that it stopped early, in case it did. */
static bool run_transient(Runner *runner, const Transient *tran, Exposure exposure,
                          Measured *measured, Error *error) {
    Session *session = &runner->session;
    char command[LONGEST_COMMAND];
    if (!session_command(session, error, "destroy all") ||
        !set_pulse(runner, exposure.pulse, exposure.rate, error) ||
        !imbalance_apply(&runner->imbalance, session, exposure.pattern, error) ||
        !session_command(session, error, "setseed %d", runner->seed)) /* for trrandom sources */
        return false;
    analysis_free(&session->result);
    snprintf(command, sizeof command, "tran %.15g %.15g %.15g %.15g %s", tran->step, tran->stop,
             tran->start, exposure.longest_step > 0 ? exposure.longest_step : tran->longest_step,
             tran->uic ? "uic" : "");
    if (session_ask(session, measured ? take_measure : NULL, measured, command, error))
        error_set(error, "ngspice stopped early");
    return !session->ended;
}

static bool ends_past(const Curve *waveform, Bounds bounds) {
    const double last = waveform->y[waveform->count - 1];
    return last < bounds.low || last > bounds.high;
}

/* The data say whether the run came through, since a failed .meas line also counts as an error. */
bool runner_run(Pool *pool, Runner *runner, Exposure exposure, Curve *waveforms, bool *converged,
                Error *error) {
    const Analysis *result = &runner->session.result;
    const Transient *tran = &runner->transient;
    const Probes *probes = &runner->probes;
    Measured measured = {probes};
    for (size_t k = 0; k < probes->count; k++)
        measured.values[k] = NAN;
    if ((exposure.bounds && !set_stops(runner, exposure, error)) ||
        !run_transient(runner, tran, exposure, &measured, error))
        return false;
    const double reached =
        result->points > 1 ? creal(result->values[result->points - 1][result->scale]) : -1;
    const bool ended = reached >= tran->stop * (1 - 1e-9);
    *converged = ended || (exposure.bounds && reached > exposure.pulse->x[0]);
    runner->stopped = false;
    for (size_t k = 0; *converged && k < probes->count - probes->measures; k++) {
        if (!take_waveform(pool, result, probes->watches[k], &waveforms[k], error))
            return false;
        runner->stopped |=
            !ended && exposure.bounds && ends_past(&waveforms[k], exposure.bounds[k]);
        /* A NaN is past no limit, and so would pass. */
        *converged = isfinite(largest_magnitude(waveforms[k].y, waveforms[k].count));
        if (!*converged)
            error_set(error, "%s is not a finite number", probes->watches[k]);
    }
    *converged &= ended || runner->stopped;
    for (size_t k = probes->count - probes->measures; *converged && k < probes->count; k++)
        waveforms[k] = constant_waveform(pool, tran, measured.values[k]);
    find_supply_peak(runner);
    Error later;
    return pool_ok(pool, error) &&
           (!exposure.bounds || prepare_runs(runner, &later) || fail(error, "%s", later.message));
}

bool runner_plan_imbalance(Runner *runner, const Curve *pulse, double time, Error *error) {
    Transient until = runner->transient;
    if (runner->imbalance.free_nets < 2)
        return true;
    until.stop = time;
    until.start = 0.9 * time;
    until.step = fmin(until.step, time / 20);
    if (until.longest_step == 0 || until.longest_step > time / 20)
        until.longest_step = until.step;
    return session_command(&runner->session, error, "save all") &&
           run_transient(runner, &until, (Exposure){pulse}, NULL, error) &&
           imbalance_plan(&runner->imbalance, &runner->session.result, error) &&
           prepare_runs(runner, error);
}
