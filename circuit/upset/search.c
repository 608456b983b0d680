#include "circuit/upset/search.h"

#include "circuit/upset/oscillation.h"
#include "circuit/upset/passes.h"

#include <math.h>

enum { USUAL_RUNS = 14, MOST_REFINEMENTS = 3 };

static const double PRECISION = 1.01;
static const double FIRST_RATE = 1e7;
static const double STEP_REFINEMENT = 4;

/* A run that does not converge says nothing, so the search gets only this close to one. */
static const double BLIND_PRECISION = 1.3;

/* The imbalance is tried this far below a threshold, so that it leaves alone one that it merely
 * shifts a little. */
static const double IMBALANCE_MARGIN = 1.03;

/* The runs of one search that matter: with no dose, at the lowest failure, and below that. */
typedef struct {
    Shared *shared;
    Runner *runner;
    Error *error;
    Search *search;
    Curve pulse;
    Curve dark[MOST_WATCHES], above[MOST_WATCHES];
    Passes passes;
    bool blind; /* the upper end did not converge */
} Bracket;

static double mean_step(const Curve *run) {
    return (run->x[run->count - 1] - run->x[0]) / (double)run->count;
}

static Exposure exposure_at(const Bracket *bracket, double rate) {
    return (Exposure){&bracket->pulse, rate, bracket->search->longest_step,
                      bracket->search->pattern};
}

static bool run(Bracket *bracket, Exposure exposure, Curve *waveforms, bool *converged) {
    const Study *study = bracket->shared->study;
    Search *search = bracket->search;
    if (!runner_run(&search->pool, bracket->runner, exposure, waveforms, converged, bracket->error))
        return fail_within(bracket->error, "%s: at %g rad/s for %g s, ", study->design.netlist,
                           exposure.rate, search->width);
    if (!*converged)
        search->complaint = pool_format(&search->pool, "%s", bracket->error->message);
    search->runs++;
    study->progress("searching",
                    (double)++bracket->shared->runs / (double)(USUAL_RUNS * study->count));
    return pool_ok(&search->pool, bracket->error);
}

static const Pass *highest_pass(const Bracket *bracket) {
    static const Pass NONE = {0};
    const Passes *passes = &bracket->passes;
    return passes->count > 0 ? &passes->items[passes->count - 1] : &NONE;
}

/* Makes a run below the lowest failure, and moves the ends of the bracket. A failure under another
 * pattern of imbalance makes that the search's own, and a pass under one says nothing new. */
static bool probe(Bracket *bracket, Exposure exposure) {
    const Study *study = bracket->shared->study;
    Search *search = bracket->search;
    Curve *waveforms = pool_array(&search->pool, study->probes.count, sizeof *waveforms);
    bool converged = false;
    if (!pool_ok(&search->pool, bracket->error) || !run(bracket, exposure, waveforms, &converged))
        return false;
    Judgement judgement = {.fails = true};
    if (converged)
        judgement =
            criterion_judge(&study->criterion, waveforms, bracket->dark, study->probes.count);

    if (judgement.fails) {
        if (search->pattern == 0)
            search->passes_as_drawn = search->passes;
        passes_cut(&bracket->passes, exposure.pattern == search->pattern ? exposure.rate : 0);
        search->pattern = exposure.pattern;
        search->fails = exposure.rate;
        search->judgement = judgement;
        bracket->blind = !converged;
        for (size_t k = 0; k < study->probes.count; k++)
            bracket->above[k] = waveforms[k];
    } else if (exposure.pattern == search->pattern) {
        passes_add(&search->pool, &bracket->passes, (Pass){exposure.rate, judgement, waveforms});
    }
    search->passes = highest_pass(bracket)->rate;
    if (isinf(search->fails))
        search->judgement = highest_pass(bracket)->judgement;
    return pool_ok(&search->pool, bracket->error);
}

/* The next rate to try, or 0 at the end. The search climbs from below, a decade at a time once the
 * circuit stirs, since some circuits fail only over a band of rates. Then it bisects. */
static double next_rate(const Study *study, const Bracket *bracket) {
    const double passes = bracket->search->passes;
    const double fails = bracket->search->fails;
    if (passes == 0 && isinf(fails))
        return fmax(study->lowest, fmin(study->highest, FIRST_RATE));
    if (isinf(fails))
        return passes < study->highest
                   ? fmin(study->highest,
                          passes * (highest_pass(bracket)->judgement.reach < 3e-3 ? 100 : 10))
                   : 0;
    if (passes == 0)
        return fails > study->lowest ? fmax(study->lowest, fails / 100) : 0;
    if (fails > passes * (bracket->blind ? BLIND_PRECISION : PRECISION))
        return sqrt(passes * fails);
    return 0;
}

/* The same, once the bracket is closed: the rates that the pass below it rests on. */
static double next_check(const Study *study, const Bracket *bracket) {
    const Search *search = bracket->search;
    if (search->passes > 0 && study->required > 0 && study->required < search->fails &&
        !passes_include(&bracket->passes, study->required))
        return study->required;
    return passes_gap(&bracket->passes, study->lowest);
}

static Verdict verdict_of(const Bracket *bracket) {
    if (bracket->blind)
        return DID_NOT_CONVERGE;
    if (isinf(bracket->search->fails))
        return NEVER_FAILS;
    return bracket->search->passes == 0 ? FAILS_AT_LOWEST_RATE : THRESHOLD_FOUND;
}

static bool close_bracket(Bracket *bracket, bool with_checks) {
    const Study *study = bracket->shared->study;
    while (!bracket->shared->failed) {
        double rate = next_rate(study, bracket);
        if (rate == 0 && with_checks)
            rate = next_check(study, bracket);
        if (rate == 0)
            break;
        if (!probe(bracket, exposure_at(bracket, rate)))
            return false;
    }
    bracket->search->verdict = verdict_of(bracket);
    return true;
}

/* Tries the other patterns, until one fails: at the top of what passes, at the required rate, and
 * soon after the circuit first crosses a limit, since it may come back from more. */
static bool try_patterns(Bracket *bracket) {
    const Study *study = bracket->shared->study;
    const Search *search = bracket->search;
    const double top = isinf(search->fails) ? search->passes : search->passes / IMBALANCE_MARGIN;
    const double rates[] = {top, study->required, 2 * passes_onset(&bracket->passes)};
    const int own = search->pattern;
    for (size_t k = 0; k < COUNT_OF(rates); k++) {
        if (rates[k] == 0 || (k > 0 && rates[k] * PRECISION >= search->passes))
            continue;
        for (int turn = 0; turn < 2 * bracket->runner->imbalance.patterns; turn++) {
            Exposure exposure = exposure_at(bracket, rates[k]);
            exposure.pattern = (turn / 2 + 1) * (turn % 2 == 0 ? 1 : -1);
            if (exposure.pattern != own && !probe(bracket, exposure))
                return false;
            if (search->pattern != own)
                return true;
        }
    }
    return true;
}

/* Looks for failures below the bracket, before its lower end is called a pass. */
static bool confirm(Bracket *bracket) {
    Search *search = bracket->search;
    const Curve *pulse = &bracket->pulse;
    if (search->passes == 0)
        return true;
    if (!runner_plan_imbalance(bracket->runner, pulse,
                               (pulse->x[0] + pulse->x[pulse->count - 1]) / 2, bracket->error))
        return false;
    const char *skipped = bracket->runner->imbalance.skipped;
    search->unleaned = skipped ? pool_format(&search->pool, "%s", skipped) : NULL;
    for (;;) {
        const int pattern = search->pattern;
        if (!close_bracket(bracket, true) || !try_patterns(bracket))
            return false;
        if (search->pattern == pattern)
            return true;
    }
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
        Exposure exposure = exposure_at(bracket, 0);
        exposure.longest_step = mean_step(dark) / 2;
        if (bracket->runner->has_clock && !converged && !run(bracket, exposure, again, &converged))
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
    if (!run(bracket, exposure_at(bracket, 0), bracket->dark, &converged))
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
        if (!probe(bracket, exposure_at(bracket, earlier[k])))
            return false;
    return close_bracket(bracket, false);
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
        if ((!depends_on_step(search, earlier) || round == MOST_REFINEMENTS) && !confirm(bracket))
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
    Exposure exposure = exposure_at(bracket, 0);
    exposure.longest_step = mean_step(bracket->dark) / 2;
    if (!run(bracket, exposure, again, &converged))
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
        search->below = highest_pass(&bracket)->waveforms[culprit];
    search->above = bracket.above[culprit];
    for (size_t k = 0; search->verdict == THRESHOLD_FOUND && k < study->probes.count; k++)
        if (criterion_judge(&study->criterion, &bracket.above[k], &bracket.dark[k], 1).fails)
            search->recovery = fmax(search->recovery,
                                    recovery_time(&bracket.above[k], &bracket.dark[k], pulse_end));
    return true;
}
