#include "plugin/model/carriers.h"

#include <string.h>

bool dynamics_setup(Dynamics *dynamics, Card *card, char fault[FAULT_SIZE]) {
    gate_leave(&dynamics->step_gate, -1, 0);
    for (Side side = 0; side < SIDES; side++) {
        dynamics->trained[side].modes = dynamics->trained_modes[side];
        card->thermal.regions[side].lifetime = card->regions[side].lifetime.value;
    }
    if (!card_read(card, dynamics->trained, fault))
        return false;
    dynamics->prompt = card->prompt.value;
    dynamics->thermal = &card->thermal;
    for (Side side = 0; side < SIDES; side++)
        dynamics->lanes[side] = (transfer_states(&dynamics->trained[side]) + 1) / 2 * 2;
    dynamics_warm(dynamics, 0);
    return true;
}

static Transfer transfer_of(const Dynamics *dynamics, Side side, double warmth, Mode *room) {
    Transfer warmed = {.modes = room};
    if (warmth == 0)
        return dynamics->trained[side];
    thermal_transfer(&dynamics->thermal->regions[side], &dynamics->trained[side], warmth, &warmed);
    return warmed;
}

void dynamics_warm(Dynamics *dynamics, double warmth) {
    for (Side side = 0; side < SIDES; side++)
        dynamics->delayed[side] = transfer_of(dynamics, side, warmth, dynamics->modes[side]);
    dynamics->warmth = warmth;
    dynamics->direct = dynamics->delayed[SIDE_N].direct + dynamics->delayed[SIDE_P].direct;
}

Transfer carriers_transfer(const Carriers *carriers, const Dynamics *dynamics, Side side,
                           Mode room[RECURRENCE_STATES]) {
    return carriers->apart ? transfer_of(dynamics, side, carriers->warmth, room)
                           : dynamics->delayed[side];
}

static double *state_of(Carriers *carriers, const Dynamics *dynamics, Side side, unsigned point) {
    return carriers->states + (side == SIDE_P ? 2 * dynamics->lanes[SIDE_N] : 0) +
           point * dynamics->lanes[side];
}

void carriers_reshift(Carriers *carriers, const Dynamics *dynamics, Side side, double shift) {
    Mode room[RECURRENCE_STATES];
    const Transfer delayed = carriers_transfer(carriers, dynamics, side, room);
    for (unsigned k = 0; k < 2 && shift != carriers->shift[side]; k++)
        recurrence_reshift(&delayed, carriers->shift[side], shift, carriers->points[k].dose,
                           state_of(carriers, dynamics, side, k));
    carriers->shift[side] = shift;
}

/* Computes the trial point, a step of `length` on from the committed one. */
static void advance(Carriers *carriers, Dynamics *dynamics, double length, double dose) {
    const unsigned trial = carriers->trial;
    if (gate_enter(&dynamics->step_gate, length, 0)) {
        for (Side side = 0; side < SIDES; side++)
            recurrence_prepare(&dynamics->delayed[side], 0, length, &dynamics->steps[side]);
        gate_leave(&dynamics->step_gate, length, 0);
    }

    double current = 0;
    double by_dose = 0;
    for (Side side = 0; side < SIDES; side++) {
        const RecurrenceStep *step = &dynamics->steps[side];
        if (step->lanes == 0 && step->steady == 0)
            continue;
        RecurrenceStep own;
        if (carriers->shift[side] != 0 || carriers->apart) {
            Mode room[RECURRENCE_STATES];
            const Transfer delayed = carriers_transfer(carriers, dynamics, side, room);
            recurrence_prepare(&delayed, carriers->shift[side], length, &own);
            step = &own;
        }
        current += recurrence_advance(step, state_of(carriers, dynamics, side, !trial),
                                      state_of(carriers, dynamics, side, trial),
                                      carriers->points[!trial].dose, dose);
        by_dose += step->slope;
    }
    carriers->points[trial].dose = dose;
    carriers->points[trial].current = current;
    carriers->points[trial].by_dose = by_dose;
}

/* Every operating point and DC sweep arrives at time 0, and forgets any history. */
static void settle(Carriers *carriers, Dynamics *dynamics, double dose) {
    memset(carriers->states, 0,
           2 * (dynamics->lanes[SIDE_N] + dynamics->lanes[SIDE_P]) * sizeof(double));
    memset(carriers->points, 0, sizeof carriers->points);
    advance(carriers, dynamics, INFINITY, dose);
    CarrierPoint *point = &carriers->points[carriers->trial];
    point->sample.current = point->current - dynamics->direct * dose;
    point->longest_step = INFINITY;
}

/* OSDI does not say which steps were accepted. ngspice only ever moves past a trial that it has
 * accepted, so a later time commits the trial, and any other starts from the committed point. */
static void step_to(Carriers *carriers, Dynamics *dynamics, double time, double dose) {
    if (time > carriers_now(carriers)->time)
        carriers->trial = !carriers->trial;
    const CarrierPoint *from = &carriers->points[!carriers->trial];
    CarrierPoint *to = &carriers->points[carriers->trial];
    const double length = time > from->time ? time - from->time : 0;

    to->time = time;
    advance(carriers, dynamics, length, dose);
    to->longest_step = INFINITY;
    if (length > 0)
        to->longest_step = step_bound(&from->sample, &to->sample, time, length,
                                      to->current - dynamics->direct * dose,
                                      fabs(dynamics->prompt * dose) + fabs(to->current));
}

/* Most instances share their carriers and skip this, and they run faster if it is not inlined. */
__attribute__((noinline)) void carriers_evaluate(Carriers *carriers, Dynamics *dynamics,
                                                 double time, double dose) {
    if (time == 0)
        settle(carriers, dynamics, dose);
    else if (time != carriers_now(carriers)->time || dose != carriers_now(carriers)->dose)
        step_to(carriers, dynamics, time, dose);
}
