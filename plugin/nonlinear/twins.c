#include "plugin/nonlinear/twins.h"

/* Of the bend of each trend over a step. */
static const double STEP_TOLERANCE = 1.5e-3;

/* No step is sent back that is shorter than this, in s, or than that share of the time. */
static const double SHORTEST_STEP = 2e-11;
static const double SHORTEST_SHARE = 1e-7;

enum { FREE_TURNS = 2 }; /* of the iterations at one time, before they are damped */

static bool stands_alone(const Twins *twins) {
    return twins->standalone.value != 0;
}

bool twins_setup(Twins *twins, const DiodeCard *card, const Reduction *reduction,
                 char fault[FAULT_SIZE]) {
    double scale = 0;
    double temperature = 0;
    if (!instance_scale(&twins->settings, &scale, fault) ||
        !instance_temperature(&twins->settings, card->coldest, card->hottest, &temperature, fault))
        return false;
    if (stands_alone(twins) && twins->standalone.value != 1)
        return fault_set(fault, "standalone=%g must be 0 or 1", twins->standalone.value);
    twins->amperes = ELEMENTARY_CHARGE * card->area * scale;
    twins->diode = (Diode){diode_card_stack(card, temperature), reduction, stands_alone(twins)};
    for (Side side = 0; side < SIDES; side++) {
        const double trained = card->layers[side][NEAR].layer.lifetime;
        Setting *lifetime = &twins->settings.lifetime[side];
        Layer *layer = &twins->diode.stack.layers[side][NEAR];
        lifetime->value = lifetime->given ? lifetime->value : trained;
        if (!instance_check_lifetime(&twins->settings, side, trained / LIFETIME_REACH,
                                     trained * LIFETIME_REACH, fault))
            return false;
        layer->lifetime *= lifetime->value / trained;
        layer->majority_lifetime *= lifetime->value / trained;
    }
    diode_prepare(&twins->diode);
    return true;
}

static void accept(Body *body) {
    body->accepted = body->trial;
    body->before = body->last;
    body->last = body->now;
}

/* A step of no length is the steady state. A failure leaves the last solution as it is. */
static bool solve(const Twins *twins, Body *body, double dose) {
    const TwinsPoint *point = &twins->trial;
    Solution solution = body->trial;
    bool converged = false;
    if (point->length > 0) {
        const Bdf bdf = bdf_over(point->length, twins->accepted.length);
        Moment moment = {point->voltage, dose, bdf.now};
        content_mix(bdf.last, &body->last, bdf.before, &body->before, &moment.history);
        converged = diode_solve(&twins->diode, &moment, &solution);
        if (!converged) {
            solution = body->accepted;
            converged = diode_solve(&twins->diode, &moment, &solution);
        }
    } else {
        converged = diode_settle(&twins->diode, point->voltage, dose, &solution);
    }
    if (converged) {
        body->trial = solution;
        diode_content(&twins->diode, &solution.state, &body->now);
    }
    return converged;
}

/* As for any diode, the junction's own voltage may only rise as the logarithm of what is asked of
 * it, once it conducts. The drop in the regions is not held back. */
static double limited(const Twins *twins, const Solution *last, double voltage) {
    const double volts = twins->diode.stack.thermal_voltage;
    const double asked = last->junction_by_voltage * (voltage - twins->trial.voltage);
    const double knee =
        twins->diode.potentials[SIDE_N] + twins->diode.potentials[SIDE_P] - 6 * volts;
    const double free = fmax(2 * volts, knee - last->state.voltage);
    if (last->junction_by_voltage == 0) /* nothing has been solved yet */
        return fmin(voltage, knee);
    if (!(asked > free && voltage > twins->trial.voltage))
        return voltage;
    return twins->trial.voltage +
           (free + volts * log1p((asked - free) / volts)) / last->junction_by_voltage;
}

/* A flooded junction conducts well only near no current, and Newton's method can circle such a
 * curve for ever. So once it has turned back and forth, each further turn halves its stride. */
static double damped(const Twins *twins, double voltage) {
    const TwinsPoint *point = &twins->trial;
    const double move = voltage - point->voltage;
    const double stride = fmax(1e-4, fabs(point->move) * (move * point->move < 0 ? 0.5 : 1.2));
    const double forward = fmin(twins->diode.potentials[SIDE_N], twins->diode.potentials[SIDE_P]);
    const bool circles = point->time > 0 && point->turns >= FREE_TURNS &&
                         twins->lit.trial.state.voltage > 2 * forward;
    return circles && fabs(move) > stride ? point->voltage + copysign(stride, move) : voltage;
}

static double lit_less_dark(const Twins *twins, double lit, double dark) {
    if (stands_alone(twins))
        return lit;
    return twins->trial.was_lit ? lit - dark : 0;
}

static void add_up(Twins *twins) {
    const Solution *dark = &twins->dark.trial;
    const Solution *lit = stands_alone(twins) || twins->trial.was_lit ? &twins->lit.trial : dark;
    twins->current = twins->amperes * lit_less_dark(twins, lit->state.flux, dark->state.flux);
    twins->by_voltage =
        twins->amperes * lit_less_dark(twins, lit->flux_by_voltage, dark->flux_by_voltage);
    twins->by_dose = twins->amperes * lit->flux_by_dose;
    twins->delayed_current =
        twins->amperes * lit_less_dark(twins, lit->delayed[SIDE_N] + lit->delayed[SIDE_P],
                                       dark->delayed[SIDE_N] + dark->delayed[SIDE_P]);
    twins->prompt_current = twins->current - twins->delayed_current;
}

/* In the dark, carriers matter to the steps only once they are a part of the depletion charge. */
static void bound_step(Twins *twins) {
    const TwinsPoint *from = &twins->accepted;
    TwinsPoint *to = &twins->trial;
    const double charge = twins->lit.now.charge;
    const double values[TRENDS] = {
        twins->delayed_current,
        lit_less_dark(twins, content_stored(&twins->lit.now), content_stored(&twins->dark.now)),
        charge};
    const double least[TRENDS] = {to->was_lit ? fabs(twins->prompt_current)
                                              : 0.1 * twins->amperes * charge / to->length,
                                  to->was_lit ? 0 : charge, 0};
    double bend = 0;
    for (int k = 0; k < TRENDS; k++) {
        to->trends[k] = to->length > 0 ? trend_after(&from->trends[k], values[k], to->length)
                                       : (Trend){values[k]};
        if (to->length > 0)
            bend = fmax(bend, trend_bend(&from->trends[k], &to->trends[k], to->length, from->length,
                                         least[k]));
    }
    const double wanted = bend > 0 ? step_for(to->length, bend / STEP_TOLERANCE) : INFINITY;
    const bool stands =
        wanted > to->length / 2 || to->length < SHORTEST_STEP + SHORTEST_SHARE * to->time;
    twins->longest_step = stands ? fmax(wanted, STEP_BOUND_GROWTH * to->length) : wanted;
}

/* ngspice only ever moves past a trial that it has accepted. */
static void move_to(Twins *twins, double time) {
    if (time > twins->trial.time) {
        twins->accepted = twins->trial;
        accept(&twins->lit);
        accept(&twins->dark);
    }
    if (time != twins->trial.time)
        twins->trial.turns = 0;
    twins->trial.time = time;
    twins->trial.length = time > 0 ? fmax(time - twins->accepted.time, 1e-21) : 0;
}

bool twins_evaluate(Twins *twins, Bias bias) {
    TwinsPoint *point = &twins->trial;
    const bool was_lit =
        bias.time > 0 && (bias.time > point->time ? point->was_lit : twins->accepted.was_lit);
    const bool is_seen = stands_alone(twins) || was_lit || bias.dose != 0;
    if (!stands_alone(twins) && is_seen && !point->was_lit)
        twins->lit = twins->dark;
    move_to(twins, bias.time);
    const TwinsPoint last = *point;
    point->voltage =
        is_seen ? damped(twins, limited(twins, &twins->lit.trial, bias.voltage)) : bias.voltage;
    point->move = point->voltage - last.voltage;
    point->turns += point->move * last.move < 0 && point->turns < FREE_TURNS;
    point->dose = bias.dose;
    point->was_lit = was_lit || bias.dose != 0;
    const bool lit_converged = !is_seen || solve(twins, &twins->lit, bias.dose);
    const bool dark_converged = stands_alone(twins) || solve(twins, &twins->dark, 0);
    if (!lit_converged) { /* so the derivatives stay with the point that they belong to */
        point->voltage = last.voltage;
        point->dose = last.dose;
    }
    add_up(twins);
    bound_step(twins);
    return !is_seen || (lit_converged && dark_converged && point->voltage == bias.voltage);
}

void twins_dynamic_gains(const Twins *twins, double omega, double complex gains[2]) {
    const TwinsPoint *point = &twins->trial;
    const Body *body = stands_alone(twins) || point->was_lit ? &twins->lit : &twins->dark;
    double complex lit[2];
    double complex dark[2] = {0};
    diode_admittances(&twins->diode, point->voltage, point->dose, &body->trial.state, omega, lit);
    if (!stands_alone(twins))
        diode_admittances(&twins->diode, point->voltage, 0, &twins->dark.trial.state, omega, dark);
    gains[0] = twins->amperes * (lit[0] - dark[0]) - twins->by_voltage;
    gains[1] = twins->amperes * lit[1] - twins->by_dose;
}
