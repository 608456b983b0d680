#include "trainer/nonlinear/reduced.h"

#include "plugin/nonlinear/newton.h"

typedef struct {
    Diode diode;
    Solution trial, accepted;
    Content now, last, before;
} Run;

static Outcome outcome_of(Run *run) {
    const Solution *trial = &run->trial;
    diode_content(&run->diode, &trial->state, &run->now);
    return (Outcome){trial->state.flux,
                     {trial->delayed[SIDE_N], trial->delayed[SIDE_P]},
                     content_stored(&run->now)};
}

static bool attempt(void *context, const Step *step, Outcome *outcome) {
    Run *run = context;
    Moment moment = {step->voltage, step->dose, step->bdf.now};
    content_mix(step->bdf.last, &run->last, step->bdf.before, &run->before, &moment.history);
    run->trial = run->accepted;
    const bool converged = diode_solve(&run->diode, &moment, &run->trial);
    *outcome = outcome_of(run);
    return converged;
}

static void accept(void *context, const Step *step) {
    Run *run = context;
    run->accepted = run->trial;
    run->before = run->last;
    run->last = run->now;
}

bool reduced_run(Pool *pool, const Stack *stack, const Reduction *reduction, const Trial *trial,
                 Passage *passage, Error *error) {
    Run run = {{*stack, reduction, true, ELEMENTARY_CHARGE * trial->load}};
    diode_prepare(&run.diode);
    if (!diode_settle(&run.diode, trial->bias.y[0], 0, &run.trial))
        return fail(error, "the nonlinear model finds no steady state at a bias of %g V",
                    trial->bias.y[0]);
    const Outcome dark = outcome_of(&run);
    accept(&run, NULL);
    return march(pool, &(Marcher){&run, attempt, accept, trial_boost(stack, trial)}, trial, dark,
                 passage, error) ||
           fail_within(error, "the nonlinear model ");
}
