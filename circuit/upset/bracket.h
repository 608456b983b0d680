/* The runs of one search, which close in on the lowest rate that fails. */
#ifndef PHOTODMD_BRACKET_H
#define PHOTODMD_BRACKET_H

#include "circuit/upset/aim.h"
#include "circuit/upset/findings.h"
#include "circuit/upset/passes.h"

/* The runs of one search that matter: with no dose, at the lowest failure, and below that. */
typedef struct {
    Shared *shared;
    Runner *runner;
    Error *error;
    Search *search;
    Curve pulse;
    Criterion criterion;
    Aim aim;
    Curve dark[MOST_WATCHES], above[MOST_WATCHES];
    Passes passes;
    bool is_cut; /* the run at the upper end was stopped once it had failed */
    bool blind;  /* the upper end did not converge */
} Bracket;

/* At the search's own steps and imbalance. */
Exposure bracket_exposure(const Bracket *bracket, double rate);

/* Makes a run and counts it, but does not judge it. */
bool bracket_run(Bracket *bracket, Exposure exposure, Curve *waveforms, bool *converged);

/* A measurement that the dose leaves without a result, such as the period of an oscillator that has
 * stopped, fails. */
Judgement bracket_judge(const Bracket *bracket, const Curve *waveforms);

/* Makes a run below the lowest failure, and moves the ends of the bracket. A failure under another
 * pattern of imbalance makes that the search's own, and a pass under one says nothing new. */
bool bracket_probe(Bracket *bracket, Exposure exposure);

/* Narrows the bracket, and sets the verdict. The checks are of the required rate and of gaps. */
bool bracket_close(Bracket *bracket, bool with_checks);

/* Looks for failures below the bracket, before its lower end is called a pass. */
bool bracket_confirm(Bracket *bracket);

/* Its rate is 0 if there is none. */
const Pass *bracket_highest_pass(const Bracket *bracket);

#endif
