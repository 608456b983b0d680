#include "circuit/upset/study.h"

#include "base/parallel.h"
#include "circuit/upset/search.h"

#include <math.h>
#include <pthread.h>

typedef struct {
    Shared *shared;
    Runner runner;
    pthread_t thread;
    bool started, ok;
    Error error;
} Worker;

static void *work(void *context) {
    Worker *worker = context;
    Shared *shared = worker->shared;
    worker->ok = true;
    for (size_t k = 0;
         worker->ok && !shared->failed && (k = shared->next++) < shared->study->count;)
        worker->ok =
            search_width(shared, &worker->runner, &shared->study->searches[k], &worker->error);
    if (!worker->ok)
        shared->failed = true;
    return NULL;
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
    const size_t count = parallel_cores() < study->count ? parallel_cores() : study->count;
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
    study->range = runner->range;
    if (isnan(study->criterion.start))
        study->criterion.start = transient_pulse_start(&runner->transient);
    ok = ok && run_workers(workers, count, error);
    for (size_t k = 0; k < count; k++)
        runner_close(&workers[k].runner);
    return ok;
}
