/* A loaded design, whose own transient can be run again and again under different pulses. */
#ifndef PHOTODMD_TRANSIENT_RUNNER_H
#define PHOTODMD_TRANSIENT_RUNNER_H

#include "circuit/netlist/transient.h"
#include "circuit/upset/criterion.h"
#include "circuit/upset/imbalance.h"

typedef struct {
    const char *source; /* the voltage source on the dose node */
    size_t count;
    const char *const *watches; /* such as v(out), v(a,b), i(vdd) or @m1[id] */
} Probes;

/* Where all cards of a design hold. A limit that none has is INFINITY, or 0 for the width. */
typedef struct {
    double max_dose_rate, max_dose; /* of low injection, for linear cards */
    double nonlinear_rate, nonlinear_width;
} CardRange;

/* The caller sets session.timeout, and zeroes the rest. */
typedef struct {
    Session session;
    Pool pool;
    Probes probes;
    const char *source; /* as ngspice calls it */
    Transient transient;
    bool has_clock;
    Imbalance imbalance;

    CardRange range;
} Runner;

/* Forks, as session_open does. The caller closes the runner, even after a failure. */
bool runner_open(Runner *runner, const Design *design, Probes probes, Error *error);
void runner_close(Runner *runner);

typedef struct {
    const Curve *pulse;  /* of height 1 */
    double rate;         /* in rad(Si)/s */
    double longest_step; /* 0 for that of the netlist */
    int pattern;         /* of the imbalance */
} Exposure;

/* Runs the transient, and gives a waveform a watch. If ngspice gives up before the end,
 * `converged` is false and `error` has its words. */
bool runner_run(Pool *pool, Runner *runner, Exposure exposure, Curve *waveforms, bool *converged,
                Error *error);

/* Plans the imbalance for the state that the circuit has at `time` with no dose. */
bool runner_plan_imbalance(Runner *runner, const Curve *pulse, double time, Error *error);

#endif
