#include "plugin/junction.h"

#include "plugin/depletion.h"

#include <string.h>

/* A lifetime typed as the printed end of its range is inside it. */
static const double RANGE_ROUNDING = 1e-3;

bool junction_model_setup(JunctionModel *model, char fault[FAULT_SIZE]) {
    atomic_store(&model->step_length, 0);
    for (Side side = 0; side < SIDES; side++)
        model->delayed[side].modes = model->modes[side];
    if (!card_read(&model->card, model->delayed, fault))
        return false;
    model->direct = model->delayed[SIDE_N].direct + model->delayed[SIDE_P].direct;
    return true;
}

static bool setup_multiplier(Setting *setting, const char *name, char *fault) {
    if (!setting->given)
        setting->value = 1;
    if (isfinite(setting->value) && setting->value >= 0)
        return true;
    return fault_set(fault, "%s=%g must be finite and not negative", name, setting->value);
}

/* A change of lifetime moves every pole by the change in -1/lifetime. */
static bool setup_lifetime(Junction *junction, const JunctionModel *model, Side side, char *fault) {
    const CardRegion *region = &model->card.regions[side];
    Setting *lifetime = &junction->lifetime[side];
    char letter = side_letter(side);
    double shift = 0;
    if (!lifetime->given) {
        lifetime->value = region->lifetime.value;
    } else if (!region->lifetime.given) {
        return fault_set(fault, "%c_lifetime is set, but the card has no %c region", letter,
                         letter);
    } else {
        double shortest = region->shortest_lifetime.value;
        double longest = region->longest_lifetime.value;
        if (!(lifetime->value >= shortest * (1 - RANGE_ROUNDING) &&
              lifetime->value <= longest * (1 + RANGE_ROUNDING)))
            return fault_set(fault,
                             "%c_lifetime=%g is outside the range that the card serves "
                             "accurately, %.4g to %.4g s; train a card at that lifetime",
                             letter, lifetime->value, shortest, longest);
        shift = 1 / region->lifetime.value - 1 / fmin(lifetime->value, longest);
    }
    if (shift != junction->shift[side])
        for (int k = 0; k < 2; k++)
            recurrence_reshift(&model->delayed[side], junction->shift[side], shift,
                               junction->points[k].dose, junction->states[side][k]);
    junction->shift[side] = shift;
    return true;
}

bool junction_setup(Junction *junction, const JunctionModel *model, char fault[FAULT_SIZE]) {
    if (!setup_multiplier(&junction->area, "area", fault) ||
        !setup_multiplier(&junction->multiplicity, "m", fault))
        return false;
    junction->scale = junction->area.value * junction->multiplicity.value;
    return setup_lifetime(junction, model, SIDE_N, fault) &&
           setup_lifetime(junction, model, SIDE_P, fault);
}

static void prepare_shared_steps(JunctionModel *model, double length) {
    while (atomic_exchange_explicit(&model->preparing, true, memory_order_acquire))
        continue;
    if (atomic_load_explicit(&model->step_length, memory_order_relaxed) != length) {
        for (Side side = 0; side < SIDES; side++)
            recurrence_prepare(&model->delayed[side], 0, length, &model->steps[side]);
        atomic_store_explicit(&model->step_length, length, memory_order_release);
    }
    atomic_store_explicit(&model->preparing, false, memory_order_release);
}

/* Computes the trial point, a step of `length` on from the committed one. */
static void advance(Junction *junction, JunctionModel *model, double length, double dose) {
    const unsigned trial = junction->trial;
    const JunctionPoint *from = &junction->points[!trial];
    JunctionPoint *to = &junction->points[trial];
    if (atomic_load_explicit(&model->step_length, memory_order_acquire) != length)
        prepare_shared_steps(model, length);

    double delayed = 0;
    double slope = 0;
    for (Side side = 0; side < SIDES; side++) {
        const RecurrenceStep *step = &model->steps[side];
        if (step->lanes == 0 && step->steady == 0)
            continue;
        RecurrenceStep own;
        if (junction->shift[side] != 0) {
            recurrence_prepare(&model->delayed[side], junction->shift[side], length, &own);
            step = &own;
        }
        delayed += recurrence_advance(step, junction->states[side][!trial],
                                      junction->states[side][trial], from->dose, dose);
        slope += step->slope;
    }
    to->dose = dose;
    to->delayed = delayed;
    to->delayed_slope = slope;
}

/* Every operating point and DC sweep arrives at time 0, and forgets any history. */
static void settle(Junction *junction, JunctionModel *model, double dose) {
    if (junction->points[junction->trial].time != 0 || !isfinite(junction->current))
        memset(junction->states, 0, sizeof junction->states);
    memset(junction->points, 0, sizeof junction->points);
    advance(junction, model, INFINITY, dose);
    JunctionPoint *point = &junction->points[junction->trial];
    point->sample.current = point->delayed - model->direct * dose;
    junction->longest_step = INFINITY;
}

/* OSDI does not say which steps were accepted. ngspice only ever moves past a trial that it has
 * accepted, so a later time commits the trial, and any other starts from the committed point. */
static void step_to(Junction *junction, JunctionModel *model, double time, double dose) {
    if (time > junction->points[junction->trial].time)
        junction->trial = !junction->trial;
    const JunctionPoint *from = &junction->points[!junction->trial];
    JunctionPoint *to = &junction->points[junction->trial];
    double length = time - from->time;

    to->time = time;
    advance(junction, model, length, dose);
    double total = fabs(model->card.prompt.value * dose) + fabs(to->delayed);
    junction->longest_step = length > 0 ? step_bound(&from->sample, &to->sample, time, length,
                                                     to->delayed - model->direct * dose, total)
                                        : INFINITY;
}

void junction_evaluate(Junction *junction, JunctionModel *model, double time, double voltage,
                       double dose) {
    const JunctionPoint *point = &junction->points[junction->trial];
    if (time == 0)
        settle(junction, model, dose);
    else if (time != point->time || dose != point->dose)
        step_to(junction, model, time, dose);
    point = &junction->points[junction->trial];

    const Card *card = &model->card;
    Depletion width = {1, 0};
    if (card->built_in_voltage.value > 0)
        width = depletion_at(voltage, card->built_in_voltage.value, card->grading.value);
    double prompt = junction->scale * card->prompt.value;

    junction->prompt_current = prompt * width.ratio * dose;
    junction->delayed_current = junction->scale * point->delayed;
    junction->current = junction->prompt_current + junction->delayed_current;
    junction->by_voltage = prompt * width.slope * dose;
    junction->by_dose = prompt * width.ratio + junction->scale * point->delayed_slope;
}

double complex junction_dynamic_gain(const Junction *junction, const JunctionModel *model,
                                     double omega) {
    double complex gain = -junction->points[junction->trial].delayed_slope;
    for (Side side = 0; side < SIDES; side++)
        gain += transfer_at(&model->delayed[side], omega * I - junction->shift[side]);
    return junction->scale * gain;
}

double junction_shot_noise(const Junction *junction) {
    return 2 * ELEMENTARY_CHARGE * fabs(junction->current);
}
