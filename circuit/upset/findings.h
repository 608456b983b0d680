/* What a study is asked, and what its searches find. Rates are in rad(Si)/s. */
#ifndef PHOTODMD_FINDINGS_H
#define PHOTODMD_FINDINGS_H

#include "circuit/upset/transient_runner.h"

#include <stdatomic.h>

typedef enum {
    THRESHOLD_FOUND,
    NEVER_FAILS,
    FAILS_AT_LOWEST_RATE,
    FAILS_WITH_NO_DOSE,
    DID_NOT_CONVERGE,
    RUN_TOO_SHORT,
    DOES_NOT_REPEAT,
} Verdict;

/* One search. The caller sets the first two, and frees the pool. */
typedef struct {
    double width;
    Curve pulse; /* of height 1, from time 0 */

    Pool pool;
    Verdict verdict;
    double passes, fails; /* the highest rate known to pass, and the lowest known not to */
    size_t runs;
    double recovery;          /* at the threshold, in s */
    Judgement judgement;      /* there */
    Curve dark, below, above; /* the culprit's waveforms; empty where there was no such run */
    double longest_step;      /* if it had to be shorter than the netlist's; otherwise 0 */
    bool step_dependent;      /* the threshold still changed when that was last shortened */
    int pattern;              /* of the imbalance, if that decided; otherwise 0 */
    double passes_as_drawn;   /* then, the highest rate that passed without it */
    const char *unleaned;     /* a junction that the imbalance had to leave out; may be NULL */
    const char *complaint;    /* of ngspice, if it did not converge */
} Search;

typedef struct {
    Design design;
    Probes probes;
    Criterion criterion; /* a start of NAN is a twentieth into the run, and is filled in */
    double lowest, highest;
    double required; /* a rate that is tried itself if it is near the threshold; 0 for none */
    double timeout;
    Progress *progress;

    size_t count;
    Search *searches;
    double first_time, last_time; /* filled in, as in Runner */
    CardRange range;
} Study;

/* What the searches of a study share while they run. */
typedef struct {
    Study *study;
    atomic_size_t next, runs;
    atomic_bool failed;
} Shared;

#endif
