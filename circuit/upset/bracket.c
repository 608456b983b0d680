#include "circuit/upset/bracket.h"

#include <math.h>

enum { USUAL_RUNS = 14 };

static const double FIRST_RATE = 1e7;

/* A run that does not converge says nothing, so the search gets only this close to one. */
static const double BLIND_PRECISION = 1.3;

/* The imbalance is tried this far below a threshold, so that it leaves alone one that it merely
 * shifts a little. */
static const double IMBALANCE_MARGIN = 1.03;

Exposure bracket_exposure(const Bracket *bracket, double rate) {
    return (Exposure){&bracket->pulse, rate, bracket->search->longest_step,
                      bracket->search->pattern};
}

bool bracket_run(Bracket *bracket, Exposure exposure, Curve *waveforms, bool *converged) {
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

const Pass *bracket_highest_pass(const Bracket *bracket) {
    static const Pass NONE = {0};
    const Passes *passes = &bracket->passes;
    return passes->count > 0 ? &passes->items[passes->count - 1] : &NONE;
}

bool bracket_probe(Bracket *bracket, Exposure exposure) {
    const Study *study = bracket->shared->study;
    Search *search = bracket->search;
    Curve *waveforms = pool_array(&search->pool, study->probes.count, sizeof *waveforms);
    bool converged = false;
    if (!pool_ok(&search->pool, bracket->error) ||
        !bracket_run(bracket, exposure, waveforms, &converged))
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
    search->passes = bracket_highest_pass(bracket)->rate;
    if (isinf(search->fails))
        search->judgement = bracket_highest_pass(bracket)->judgement;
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
                          passes *
                              (bracket_highest_pass(bracket)->judgement.reach < 3e-3 ? 100 : 10))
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

bool bracket_close(Bracket *bracket, bool with_checks) {
    const Study *study = bracket->shared->study;
    while (!bracket->shared->failed) {
        double rate = next_rate(study, bracket);
        if (rate == 0 && with_checks)
            rate = next_check(study, bracket);
        if (rate == 0)
            break;
        if (!bracket_probe(bracket, bracket_exposure(bracket, rate)))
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
            Exposure exposure = bracket_exposure(bracket, rates[k]);
            exposure.pattern = (turn / 2 + 1) * (turn % 2 == 0 ? 1 : -1);
            if (exposure.pattern != own && !bracket_probe(bracket, exposure))
                return false;
            if (search->pattern != own)
                return true;
        }
    }
    return true;
}

bool bracket_confirm(Bracket *bracket) {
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
        if (!bracket_close(bracket, true) || !try_patterns(bracket))
            return false;
        if (search->pattern == pattern)
            return true;
    }
}
