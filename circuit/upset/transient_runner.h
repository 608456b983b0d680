/* A loaded design, whose own transient can be run again and again under different pulses. */
#ifndef PHOTODMD_TRANSIENT_RUNNER_H
#define PHOTODMD_TRANSIENT_RUNNER_H

#include "circuit/netlist/transient.h"
#include "circuit/upset/criterion.h"
#include "circuit/upset/imbalance.h"

typedef struct {
    const char *source; /* the voltage source on the dose node */
    size_t count;
    size_t measures;            /* how many of the last are names of .meas lines instead */
    const char *const *watches; /* such as v(out), v(a,b), i(vdd) or @m1[id] */
} Probes;

/* Where all cards of a design hold. A limit that none has is INFINITY, or 0 for the width. */
typedef struct {
    double max_dose_rate, max_dose; /* of low injection, for linear cards */
    double nonlinear_rate, nonlinear_width;
    bool ignores_temperature; /* some card does */
} CardRange;

enum { MOST_SUPPLIES = 16 };

/* The largest current that any steady voltage source gave. */
typedef struct {
    double current;
    char source[64]; /* "" if there is none */
} SupplyPeak;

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
    int seed;
    size_t supply_count;
    const char *supplies[MOST_SUPPLIES];
    SupplyPeak supply; /* in the last run */
    bool stopped;      /* that run, at one of its bounds */
} Runner;

/* Forks, as session_open does. The caller closes the runner, even after a failure. */
bool runner_open(Runner *runner, const Design *design, Probes probes, Error *error);
void runner_close(Runner *runner);

typedef struct {
    double low, high;
} Bounds;

typedef struct {
    const Curve *pulse;   /* of height 1 */
    double rate;          /* in rad(Si)/s */
    double longest_step;  /* 0 for that of the netlist */
    int pattern;          /* of the imbalance */
    const Bounds *bounds; /* for each watch, past which the run may stop; NULL for none */
} Exposure;

/* Runs the transient, and gives a waveform a watch. If ngspice gives up before the end,
 * `converged` is false and `error` has its words. A measurement is a constant waveform, or an empty
 * one if it has no result. */
bool runner_run(Pool *pool, Runner *runner, Exposure exposure, Curve *waveforms, bool *converged,
                Error *error);

/* Plans the imbalance for the state that the circuit has at `time` with no dose. */
bool runner_plan_imbalance(Runner *runner, const Curve *pulse, double time, Error *error);

#endif
