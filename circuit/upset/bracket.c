#include "circuit/upset/bracket.h"

#include <math.h>

enum { USUAL_RUNS = 10 };

/* A run that does not converge says nothing, so the search gets only this close to one. */
static const double BLIND_PRECISION = 1.3;

/* The imbalance is tried this far below a threshold, so that it leaves alone one that it merely
 * shifts a little. */
static const double IMBALANCE_MARGIN = 1.03;

Exposure bracket_exposure(const Bracket *bracket, double rate) {
    return (Exposure){&bracket->pulse, rate, bracket->search->result.longest_step,
                      bracket->search->result.pattern};
}

bool bracket_run(Bracket *bracket, Exposure exposure, Curve *waveforms, bool *converged) {
    const Study *study = bracket->shared->study;
    Search *search = bracket->search;
    if (!runner_run(&search->pool, bracket->runner, exposure, waveforms, converged, bracket->error))
        return fail_within(bracket->error, "%s: at %g rad/s for %g s, ",
                           study->deck->original.netlist, exposure.rate, search->width);
    if (!*converged)
        search->complaint = pool_format(&search->pool, "%s", bracket->error->message);
    search->result.runs++;
    study->testbench.progress("searching", (double)++bracket->shared->runs /
                                               (double)(USUAL_RUNS * bracket->shared->pending));
    return pool_ok(&search->pool, bracket->error);
}

const Pass *bracket_highest_pass(const Bracket *bracket) {
    static const Pass NONE = {0};
    const Passes *passes = &bracket->passes;
    return passes->count > 0 ? &passes->items[passes->count - 1] : &NONE;
}

Judgement bracket_judge(const Bracket *bracket, const Curve *waveforms) {
    const size_t count = bracket->shared->study->probes.count;
    for (size_t k = 0; k < count; k++)
        if (waveforms[k].count == 0)
            return (Judgement){.fails = true, .culprit = k, .unmeasured = true};
    return criterion_judge(&bracket->criterion, waveforms, bracket->dark, count);
}

/* The levels past which a run has failed, and shows no more of its margin. A run that may end up as
 * the threshold's gets none, since its recovery is wanted. */
static bool find_bounds(const Bracket *bracket, double rate, Bounds bounds[MOST_WATCHES]) {
    const Criterion *criterion = &bracket->criterion;
    const Probes *probes = &bracket->shared->study->probes;
    for (size_t k = 0; k < probes->count; k++) {
        const Curve *dark = &bracket->dark[k];
        Bounds rest = {INFINITY, -INFINITY};
        for (size_t i = 0; i < dark->count; i++)
            rest = (Bounds){fmin(rest.low, dark->y[i]), fmax(rest.high, dark->y[i])};
        const Bounds limits = {fmax(criterion->below, rest.low - criterion->deviation),
                               fmin(criterion->above, rest.high + criterion->deviation)};
        bounds[k] = (Bounds){limits.low - fabs(rest.low - limits.low) / 2,
                             limits.high + fabs(limits.high - rest.high) / 2};
    }
    return !criterion_forgives(criterion) && probes->measures == 0 &&
           rate > 1.05 * bracket->search->result.passes;
}

bool bracket_probe(Bracket *bracket, Exposure exposure) {
    const Study *study = bracket->shared->study;
    Search *search = bracket->search;
    Curve *waveforms = pool_array(&search->pool, study->probes.count, sizeof *waveforms);
    Bounds bounds[MOST_WATCHES];
    bool converged = false;
    exposure.bounds = find_bounds(bracket, exposure.rate, bounds) ? bounds : NULL;
    if (!pool_ok(&search->pool, bracket->error) ||
        !bracket_run(bracket, exposure, waveforms, &converged))
        return false;
    const Judgement judgement =
        converged ? bracket_judge(bracket, waveforms) : (Judgement){.fails = true};
    if (judgement.fails) {
        if (search->result.pattern == 0)
            search->result.passes_as_drawn = search->result.passes;
        passes_cut(&bracket->passes,
                   exposure.pattern == search->result.pattern ? exposure.rate : 0);
        search->result.pattern = exposure.pattern;
        search->result.fails = exposure.rate;
        search->result.judgement = judgement;
        bracket->blind = !converged;
        bracket->is_cut = bracket->runner->stopped;
        for (size_t k = 0; k < study->probes.count; k++)
            bracket->above[k] = waveforms[k];
    } else if (exposure.pattern == search->result.pattern) {
        passes_add(&search->pool, &bracket->passes,
                   (Pass){exposure.rate, judgement, waveforms, bracket->runner->supply});
    }
    search->result.passes = bracket_highest_pass(bracket)->rate;
    if (isinf(search->result.fails))
        search->result.judgement = bracket_highest_pass(bracket)->judgement;
    return pool_ok(&search->pool, bracket->error);
}

/* The next rate to try, or 0 at the end. A failure that was cut short is then run again in full. */
static double next_rate(Bracket *bracket) {
    const Result *result = &bracket->search->result;
    const bool has_margin = !bracket->blind && !bracket->is_cut && !result->judgement.unmeasured;
    if (bracket->blind && result->passes > 0)
        return result->fails > result->passes * BLIND_PRECISION
                   ? sqrt(result->passes * result->fails)
                   : 0;
    const double rate = aim_next(&bracket->aim, &bracket->passes, result->fails,
                                 has_margin ? &result->judgement : NULL);
    return rate == 0 && bracket->is_cut && result->passes > 0 ? result->fails : rate;
}

/* The same, once the bracket is closed: the rates that the pass below it rests on. */
static double next_check(const Study *study, const Bracket *bracket) {
    const Search *search = bracket->search;
    if (search->result.passes > 0 && study->required > 0 &&
        study->required < search->result.fails &&
        !passes_include(&bracket->passes, study->required))
        return study->required;
    const double below = aim_below(&bracket->aim, &bracket->passes);
    return below > 0 ? below : passes_gap(&bracket->passes, study->lowest);
}

static Verdict verdict_of(const Bracket *bracket) {
    if (bracket->blind)
        return DID_NOT_CONVERGE;
    if (isinf(bracket->search->result.fails))
        return NEVER_FAILS;
    return bracket->search->result.passes == 0 ? FAILS_AT_LOWEST_RATE : THRESHOLD_FOUND;
}

bool bracket_close(Bracket *bracket, bool with_checks) {
    const Study *study = bracket->shared->study;
    while (!bracket->shared->failed) {
        double rate = next_rate(bracket);
        if (rate == 0 && with_checks)
            rate = next_check(study, bracket);
        if (rate == 0)
            break;
        if (!bracket_probe(bracket, bracket_exposure(bracket, rate)))
            return false;
    }
    bracket->search->result.verdict = verdict_of(bracket);
    return true;
}

/* Tries the other patterns, until one fails: at the top of what passes, at the required rate, and
 * soon after the circuit first crosses a limit, since it may come back from more. */
static bool try_patterns(Bracket *bracket) {
    const Study *study = bracket->shared->study;
    const Search *search = bracket->search;
    const double top = isinf(search->result.fails) ? search->result.passes
                                                   : search->result.passes / IMBALANCE_MARGIN;
    const double rates[] = {top, study->required, 2 * passes_onset(&bracket->passes)};
    const int own = search->result.pattern;
    for (size_t k = 0; k < COUNT_OF(rates); k++) {
        if (rates[k] == 0 || (k > 0 && rates[k] * PRECISION >= search->result.passes))
            continue;
        for (int turn = 0; turn < 2 * bracket->runner->imbalance.patterns; turn++) {
            Exposure exposure = bracket_exposure(bracket, rates[k]);
            exposure.pattern = (turn / 2 + 1) * (turn % 2 == 0 ? 1 : -1);
            if (exposure.pattern != own && !bracket_probe(bracket, exposure))
                return false;
            if (search->result.pattern != own)
                return true;
        }
    }
    return true;
}

bool bracket_confirm(Bracket *bracket) {
    Search *search = bracket->search;
    const Curve *pulse = &bracket->pulse;
    if (search->result.passes == 0)
        return true;
    if (!runner_plan_imbalance(bracket->runner, pulse,
                               (pulse->x[0] + pulse->x[pulse->count - 1]) / 2, bracket->error))
        return false;
    const char *skipped = bracket->runner->imbalance.skipped;
    search->unleaned = skipped ? pool_format(&search->pool, "%s", skipped) : NULL;
    for (;;) {
        const int pattern = search->result.pattern;
        if (!bracket_close(bracket, true) || !try_patterns(bracket))
            return false;
        if (search->result.pattern == pattern)
            return true;
    }
}
