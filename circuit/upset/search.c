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
        if (!phase_matters(&study->criterion, dark))
            continue;
        Exposure exposure = bracket_exposure(bracket, 0);
        exposure.longest_step = mean_step(dark) / 2;
        if (bracket->runner->has_clock && !converged &&
            !bracket_run(bracket, exposure, again, &converged))
            return false;
        if (!bracket->runner->has_clock || (converged && drifts_apart(dark, &again[k]))) {
            search->verdict = DOES_NOT_REPEAT;
            search->judgement.culprit = k;
            break;
        }
    }
    return true;
}

/* Searches at one longest step. A bracket that was found at another is tried first. */
static bool search_rates(Bracket *bracket) {
    const Study *study = bracket->shared->study;
    Search *search = bracket->search;
    const double earlier[] = {search->fails, search->passes};
    const size_t hints = search->verdict == THRESHOLD_FOUND ? COUNT_OF(earlier) : 0;
    bool converged = false;
    search->passes = search->fails = 0;
    bracket->passes.count = 0;
    bracket->blind = false;
    search->judgement = (Judgement){0};
    if (!bracket_run(bracket, bracket_exposure(bracket, 0), bracket->dark, &converged))
        return false;
    search->verdict = converged ? FAILS_WITH_NO_DOSE : DID_NOT_CONVERGE;
    if (converged)
        search->judgement =
            criterion_judge(&study->criterion, bracket->dark, bracket->dark, study->probes.count);
    if (converged && search->longest_step == 0 && !check_repeats(bracket))
        return false;
    if (search->verdict != FAILS_WITH_NO_DOSE || search->judgement.fails)
        return true;

    search->fails = INFINITY;
    for (size_t k = 0; k < hints && search->passes == 0; k++)
        if (!bracket_probe(bracket, bracket_exposure(bracket, earlier[k])))
            return false;
    return bracket_close(bracket, false);
}

static bool depends_on_step(const Search *search, double earlier) {
    if (search->verdict == NEVER_FAILS)
        return search->judgement.near_miss;
    const bool found = search->verdict == THRESHOLD_FOUND;
    const bool stayed = found && fabs(log(earlier / search->fails)) <= 2 * log(PRECISION);
    return (found || search->verdict == FAILS_AT_LOWEST_RATE) && search->judgement.on_slope &&
           !stayed;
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
        search->step_dependent = depends_on_step(search, earlier);
        if (!search->step_dependent || round == MOST_REFINEMENTS)
            return true;
        earlier = search->fails;
        search->longest_step = mean_step(bracket->dark) / STEP_REFINEMENT;
    }
}

/* A failure at the lowest rate is none of the dose's, if other steps alone give one too. */
static bool check_lowest(Bracket *bracket) {
    const Study *study = bracket->shared->study;
    Search *search = bracket->search;
    Curve again[MOST_WATCHES] = {0};
    bool converged = false;
    if (search->verdict != FAILS_AT_LOWEST_RATE)
        return true;
    Exposure exposure = bracket_exposure(bracket, 0);
    exposure.longest_step = mean_step(bracket->dark) / 2;
    if (!bracket_run(bracket, exposure, again, &converged))
        return false;
    if (converged &&
        criterion_judge(&study->criterion, again, bracket->dark, study->probes.count).fails)
        search->verdict = DOES_NOT_REPEAT;
    return true;
}

bool search_width(Shared *shared, Runner *runner, Search *search, Error *error) {
    const Study *study = shared->study;
    Bracket bracket = {shared, runner, error, search, search->pulse};
    bracket.pulse.x =
        pool_copy(&search->pool, search->pulse.x, search->pulse.count, sizeof(double));
    if (!pool_ok(&search->pool, error))
        return false;
    for (size_t i = 0; i < bracket.pulse.count; i++)
        bracket.pulse.x[i] += study->criterion.start;
    const double pulse_end = bracket.pulse.x[bracket.pulse.count - 1];
    search->verdict = RUN_TOO_SHORT;
    if (pulse_end > study->last_time || study->criterion.start < study->first_time)
        return true;

    if (!search_steps(&bracket) || !check_lowest(&bracket))
        return false;

    const size_t culprit = search->judgement.culprit;
    search->dark = bracket.dark[culprit];
    if (bracket.passes.count > 0)
        search->below = bracket_highest_pass(&bracket)->waveforms[culprit];
    search->above = bracket.above[culprit];
    for (size_t k = 0; search->verdict == THRESHOLD_FOUND && k < study->probes.count; k++)
        if (criterion_judge(&study->criterion, &bracket.above[k], &bracket.dark[k], 1).fails)
            search->recovery = fmax(search->recovery,
                                    recovery_time(&bracket.above[k], &bracket.dark[k], pulse_end));
    return true;
}
