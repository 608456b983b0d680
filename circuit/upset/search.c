#include "circuit/upset/search.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

enum { USUAL_RUNS = 14, MOST_REFINEMENTS = 3 };

static const double PRECISION = 1.01;
static const double FIRST_RATE = 1e7;
static const double STEP_REFINEMENT = 4;

/* A run that does not converge says nothing, so the search gets only this close to one. */
static const double BLIND_PRECISION = 1.3;

typedef struct {
    Study *study;
    atomic_size_t next, runs;
    atomic_bool failed;
} Shared;

typedef struct {
    Shared *shared;
    Runner runner;
    pthread_t thread;
    bool started, ok;
    Error error;
} Worker;

/* The runs of one search that matter: with no dose, and at each end of the bracket. */
typedef struct {
    Worker *worker;
    Search *search;
    Curve pulse;
    Curve dark[MOST_WATCHES], below[MOST_WATCHES], above[MOST_WATCHES];
    double reach; /* of the run that passes */
    bool blind;   /* the upper end did not converge */
} Bracket;

static bool run(Bracket *bracket, double rate, Curve *waveforms, bool *converged) {
    Worker *worker = bracket->worker;
    const Study *study = worker->shared->study;
    Search *search = bracket->search;
    const Exposure exposure = {&bracket->pulse, rate, search->longest_step};
    if (!runner_run(&search->pool, &worker->runner, exposure, waveforms, converged, &worker->error))
        return fail_within(&worker->error, "%s: at %g rad/s for %g s, ", study->design.netlist,
                           rate, search->width);
    if (!*converged)
        search->complaint = pool_format(&search->pool, "%s", worker->error.message);
    search->runs++;
    study->progress("searching",
                    (double)++worker->shared->runs / (double)(USUAL_RUNS * study->count));
    return pool_ok(&search->pool, &worker->error);
}

/* Moves one end of the bracket to `rate`. */
static bool probe(Bracket *bracket, double rate) {
    const Study *study = bracket->worker->shared->study;
    Search *search = bracket->search;
    Curve waveforms[MOST_WATCHES] = {0};
    bool converged = false;
    if (!run(bracket, rate, waveforms, &converged))
        return false;
    Judgement judgement = {.fails = true};
    if (converged)
        judgement =
            criterion_judge(&study->criterion, waveforms, bracket->dark, study->probes.count);

    *(judgement.fails ? &search->fails : &search->passes) = rate;
    for (size_t k = 0; k < study->probes.count; k++)
        (judgement.fails ? bracket->above : bracket->below)[k] = waveforms[k];
    if (judgement.fails)
        bracket->blind = !converged;
    else
        bracket->reach = judgement.reach;
    if (judgement.fails || isinf(search->fails))
        search->judgement = judgement;
    return true;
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
                   ? fmin(study->highest, passes * (bracket->reach < 3e-3 ? 100 : 10))
                   : 0;
    if (passes == 0)
        return fails > study->lowest ? fmax(study->lowest, fails / 100) : 0;
    if (fails > passes * (bracket->blind ? BLIND_PRECISION : PRECISION))
        return sqrt(passes * fails);
    return passes < study->required && study->required < fails ? study->required : 0;
}

static Verdict verdict_of(const Bracket *bracket) {
    if (bracket->blind)
        return DID_NOT_CONVERGE;
    if (isinf(bracket->search->fails))
        return NEVER_FAILS;
    return bracket->search->passes == 0 ? FAILS_AT_LOWEST_RATE : THRESHOLD_FOUND;
}

/* Searches at one longest step. A bracket that was found at another is tried first. */
static bool search_rates(Bracket *bracket) {
    const Shared *shared = bracket->worker->shared;
    const Study *study = shared->study;
    Search *search = bracket->search;
    const double earlier[] = {search->fails, search->passes};
    const size_t hints = search->verdict == THRESHOLD_FOUND ? COUNT_OF(earlier) : 0;
    bool converged = false;
    search->passes = search->fails = 0;
    search->judgement = (Judgement){0};
    if (!run(bracket, 0, bracket->dark, &converged))
        return false;
    search->verdict = converged ? FAILS_WITH_NO_DOSE : DID_NOT_CONVERGE;
    if (converged)
        search->judgement =
            criterion_judge(&study->criterion, bracket->dark, bracket->dark, study->probes.count);
    if (!converged || search->judgement.fails)
        return true;

    search->fails = INFINITY;
    for (size_t k = 0; k < hints && search->passes == 0; k++)
        if (!probe(bracket, earlier[k]))
            return false;
    for (double rate = 0; (rate = next_rate(study, bracket)) > 0 && !shared->failed;)
        if (!probe(bracket, rate))
            return false;
    search->verdict = verdict_of(bracket);
    return true;
}

/* Runs with and without a dose take different steps, so where a signal moves, their errors show as
 * a deviation. A failure there is sought again with shorter steps, until it stays put. */
static bool search_steps(Bracket *bracket) {
    Search *search = bracket->search;
    const Curve *times = bracket->dark;
    double earlier = 0;
    for (int round = 0;; round++) {
        if (!search_rates(bracket))
            return false;
        const bool found = search->verdict == THRESHOLD_FOUND;
        const bool stayed = found && fabs(log(earlier / search->fails)) <= 2 * log(PRECISION);
        search->step_dependent = (found || search->verdict == FAILS_AT_LOWEST_RATE) &&
                                 search->judgement.on_slope && !stayed;
        if (!search->step_dependent || round == MOST_REFINEMENTS)
            return true;
        earlier = search->fails;
        search->longest_step =
            (times->x[times->count - 1] - times->x[0]) / (double)times->count / STEP_REFINEMENT;
    }
}

static bool search_width(Worker *worker, Search *search) {
    const Study *study = worker->shared->study;
    Bracket bracket = {worker, search, search->pulse};
    bracket.pulse.x =
        pool_copy(&search->pool, search->pulse.x, search->pulse.count, sizeof(double));
    if (!pool_ok(&search->pool, &worker->error))
        return false;
    for (size_t i = 0; i < bracket.pulse.count; i++)
        bracket.pulse.x[i] += study->criterion.start;
    const double pulse_end = bracket.pulse.x[bracket.pulse.count - 1];
    search->verdict = RUN_TOO_SHORT;
    if (pulse_end > study->last_time || study->criterion.start < study->first_time)
        return true;

    if (!search_steps(&bracket))
        return false;

    const size_t culprit = search->judgement.culprit;
    search->dark = bracket.dark[culprit];
    search->below = bracket.below[culprit];
    search->above = bracket.above[culprit];
    for (size_t k = 0; search->verdict == THRESHOLD_FOUND && k < study->probes.count; k++)
        if (criterion_judge(&study->criterion, &bracket.above[k], &bracket.dark[k], 1).fails)
            search->recovery = fmax(search->recovery,
                                    recovery_time(&bracket.above[k], &bracket.dark[k], pulse_end));
    return true;
}

static void *work(void *context) {
    Worker *worker = context;
    Shared *shared = worker->shared;
    worker->ok = true;
    for (size_t k = 0;
         worker->ok && !shared->failed && (k = shared->next++) < shared->study->count;)
        worker->ok = search_width(worker, &shared->study->searches[k]);
    if (!worker->ok)
        shared->failed = true;
    return NULL;
}

static size_t count_workers(size_t searches) {
    cpu_set_t cores;
    size_t count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
    return count < searches ? count : searches;
}

/* This thread is the first worker, so the work gets done even if no other can start. */
static bool run_workers(Worker *workers, size_t count, Error *error) {
    bool ok = true;
    for (size_t k = 1; k < count; k++)
        workers[k].started = pthread_create(&workers[k].thread, NULL, work, &workers[k]) == 0;
    work(&workers[0]);
    for (size_t k = 0; k < count; k++) {
        if (workers[k].started)
            pthread_join(workers[k].thread, NULL);
        if (ok && (k == 0 || workers[k].started) && !workers[k].ok)
            ok = fail(error, "%s", workers[k].error.message);
    }
    return ok;
}

bool threshold_study(Study *study, Error *error) {
    SCRATCH_POOL scratch = {0};
    Shared shared = {.study = study};
    const size_t count = count_workers(study->count);
    Worker *workers = pool_array(&scratch, count, sizeof *workers);
    if (!pool_ok(&scratch, error))
        return false;

    bool ok = true;
    for (size_t k = 0; ok && k < count; k++) {
        workers[k].shared = &shared;
        workers[k].runner.session.timeout = study->timeout;
        study->progress("loading", 0);
        ok = runner_open(&workers[k].runner, &study->design, study->probes, error);
    }
    const Runner *runner = &workers[0].runner;
    study->first_time = runner->transient.start;
    study->last_time = runner->transient.stop;
    study->max_dose_rate = runner->max_dose_rate;
    study->max_dose = runner->max_dose;
    if (isnan(study->criterion.start))
        study->criterion.start = study->first_time + (study->last_time - study->first_time) / 20;
    ok = ok && run_workers(workers, count, error);
    for (size_t k = 0; k < count; k++)
        runner_close(&workers[k].runner);
    return ok;
}
