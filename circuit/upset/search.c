#include "circuit/upset/search.h"

#include "circuit/upset/bracket.h"
#include "circuit/upset/oscillation.h"

#include <math.h>

enum { MOST_REFINEMENTS = 3 };

static const double STEP_REFINEMENT = 4;

static double mean_step(const Curve *run) {
    return (run->x[run->count - 1] - run->x[0]) / (double)run->count;
}

/* With no clock, whatever keeps swinging runs free. With one, a second run with other steps tells.
 */
static bool check_repeats(Bracket *bracket) {
    const Study *study = bracket->shared->study;
    Search *search = bracket->search;
    Curve again[MOST_WATCHES] = {0};
    bool converged = false;
    for (size_t k = 0; k < study->probes.count; k++) {
        const Curve *dark = &bracket->dark[k];
        if (!phase_matters(&bracket->criterion, dark))
            continue;
        Exposure exposure = bracket_exposure(bracket, 0);
        exposure.longest_step = mean_step(dark) / 2;
        if (bracket->runner->has_clock && !converged &&
            !bracket_run(bracket, exposure, again, &converged))
            return false;
        if (!bracket->runner->has_clock || (converged && drifts_apart(dark, &again[k]))) {
            search->result.verdict = DOES_NOT_REPEAT;
            search->result.judgement.culprit = k;
            break;
        }
    }
    return true;
}

/* Searches at one longest step. A bracket that was found at another is tried first. */
static bool search_rates(Bracket *bracket) {
    const Study *study = bracket->shared->study;
    Search *search = bracket->search;
    const double earlier[] = {search->result.fails, search->result.passes};
    const size_t hints = search->result.verdict == THRESHOLD_FOUND ? COUNT_OF(earlier) : 0;
    bool converged = false;
    search->result.passes = search->result.fails = 0;
    bracket->passes.count = 0;
    bracket->blind = bracket->is_cut = false;
    bracket->aim.gaps[0] = bracket->aim.gaps[1] = 0;
    search->result.judgement = (Judgement){0};
    if (!bracket_run(bracket, bracket_exposure(bracket, 0), bracket->dark, &converged))
        return false;
    search->result.verdict = converged ? FAILS_WITH_NO_DOSE : DID_NOT_CONVERGE;
    for (size_t k = 0; converged && k < study->probes.count; k++)
        if (bracket->dark[k].count == 0)
            return fail(bracket->error, "%s: the measurement %s has no result even with no dose",
                        study->deck->original.netlist, study->probes.watches[k]);
    if (converged)
        search->result.judgement =
            criterion_judge(&bracket->criterion, bracket->dark, bracket->dark, study->probes.count);
    if (converged && search->result.longest_step == 0 && !check_repeats(bracket))
        return false;
    if (search->result.verdict != FAILS_WITH_NO_DOSE || search->result.judgement.fails)
        return true;

    search->result.fails = INFINITY;
    for (size_t k = 0; k < hints && search->result.passes == 0; k++)
        if (!bracket_probe(bracket, bracket_exposure(bracket, earlier[k])))
            return false;
    return bracket_close(bracket, false);
}

static bool depends_on_step(const Search *search, double earlier) {
    if (search->result.verdict == NEVER_FAILS)
        return search->result.judgement.near_miss;
    const bool found = search->result.verdict == THRESHOLD_FOUND;
    const bool stayed = found && fabs(log(earlier / search->result.fails)) <= 2 * log(PRECISION);
    return (found || search->result.verdict == FAILS_AT_LOWEST_RATE) &&
           search->result.judgement.on_slope && !stayed;
}

/* Runs with and without a dose take different steps, so where a signal moves, their errors show as
 * a deviation. A failure there is sought again with shorter steps, until it stays put. */
static bool search_steps(Bracket *bracket) {
    Search *search = bracket->search;
    double earlier = 0;
    for (int round = 0;; round++) {
        if (!search_rates(bracket))
            return false;
        if ((!depends_on_step(search, earlier) || round == MOST_REFINEMENTS) &&
            !bracket_confirm(bracket))
            return false;
        search->result.step_dependent = depends_on_step(search, earlier);
        if (!search->result.step_dependent || round == MOST_REFINEMENTS)
            return true;
        earlier = search->result.fails;
        search->result.longest_step = mean_step(bracket->dark) / STEP_REFINEMENT;
    }
}

/* A failure at the lowest rate is none of the dose's, if other steps alone give one too. */
static bool check_lowest(Bracket *bracket) {
    Search *search = bracket->search;
    Curve again[MOST_WATCHES] = {0};
    bool converged = false;
    if (search->result.verdict != FAILS_AT_LOWEST_RATE)
        return true;
    Exposure exposure = bracket_exposure(bracket, 0);
    exposure.longest_step = mean_step(bracket->dark) / 2;
    if (!bracket_run(bracket, exposure, again, &converged))
        return false;
    if (converged && bracket_judge(bracket, again).fails)
        search->result.verdict = DOES_NOT_REPEAT;
    return true;
}

static void keep_findings(const Bracket *bracket) {
    const Probes *probes = &bracket->shared->study->probes;
    Search *search = bracket->search;
    Result *result = &search->result;
    const size_t culprit = result->judgement.culprit;
    search->dark = bracket->dark[culprit];
    search->above = bracket->above[culprit];
    if (bracket->passes.count > 0)
        search->below = bracket_highest_pass(bracket)->waveforms[culprit];
    result->supply = bracket_highest_pass(bracket)->supply;
    if (result->verdict != THRESHOLD_FOUND)
        return;
    bracket->shared->hints[search->width_index] = result->fails;
    result->recovery = culprit < probes->count - probes->measures ? 0 : NAN;
    for (size_t k = 0; k < probes->count - probes->measures; k++)
        if (criterion_judge(&bracket->criterion, &bracket->above[k], &bracket->dark[k], 1).fails)
            result->recovery =
                fmax(result->recovery, recovery_time(&bracket->above[k], &bracket->dark[k],
                                                     bracket->criterion.pulse_end));
}

Curve search_pulse(Pool *pool, const Search *search) {
    Curve pulse = search->pulse;
    pulse.x = pool_copy(pool, pulse.x, pulse.count, sizeof(double));
    for (size_t i = 0; pulse.x && i < pulse.count; i++)
        pulse.x[i] += search->result.start;
    return pulse;
}

/* Of a case of the same width, or else of the nearest width before it. */
static double hint_for(const Shared *shared, const Search *search) {
    size_t width = search->width_index;
    while (width > 0 && shared->hints[width] == 0)
        width--;
    return shared->hints[width];
}

bool search_case(Shared *shared, Runner *runner, Search *search, Error *error) {
    const Study *study = shared->study;
    const Transient *tran = &runner->transient;
    Result *result = &search->result;
    *result = (Result){RUN_TOO_SHORT, .first_time = tran->start, .last_time = tran->stop,
                       .range = runner->range,
                       .start = search->phase + (isnan(search->start) ? transient_pulse_start(tran)
                                                                      : search->start)};
    Bracket bracket = {
        shared,
        runner,
        error,
        search,
        search_pulse(&search->pool, search),
        study->criterion,
        {study->lowest, study->highest, hint_for(shared, search), study->criterion.only_final}};
    Criterion *criterion = &bracket.criterion;
    if (!pool_ok(&search->pool, error))
        return false;
    criterion->start = result->start;
    criterion->pulse_end = bracket.pulse.x[bracket.pulse.count - 1];
    const double judged_from =
        criterion->grace >= 0 ? criterion->pulse_end + criterion->grace : criterion->start;
    if (fmax(criterion->pulse_end, judged_from + criterion->lasting) > tran->stop ||
        criterion->start < tran->start)
        return true;
    if (!variant_apply(&runner->session, study->grid.varied, study->grid.varied_count,
                       &search->variant, error) ||
        !search_steps(&bracket) || !check_lowest(&bracket))
        return false;
    keep_findings(&bracket);
    return true;
}
