/* The carriers in a junction's quasi-neutral regions, and the delayed current that they give for
 * an area of 1, at each time that a simulator tries. Units are those of the card. */
#ifndef PHOTODMD_CARRIERS_H
#define PHOTODMD_CARRIERS_H

#include "plugin/model/card.h"
#include "plugin/model/gate.h"
#include "plugin/model/step_bound.h"

/* What all carriers of one card obey. */
typedef struct {
    Transfer delayed[SIDES]; /* at `warmth` */
    double warmth;
    double prompt, direct; /* the direct term is of both regions */
    size_t lanes[SIDES];   /* that each region takes in a state */

    Gate step_gate; /* all take the same step, so one prepares it for the others */
    RecurrenceStep steps[SIDES];
    Mode modes[SIDES][RECURRENCE_STATES];

    const Thermal *thermal;
    Transfer trained[SIDES];
    Mode trained_modes[SIDES][RECURRENCE_STATES];
} Dynamics;

typedef struct {
    double time, dose;
    double current, by_dose; /* the delayed current, and its derivative */
    double longest_step;
    StepSample sample;
} CarrierPoint;

/* Zeroed memory is carriers at rest, with the lifetimes of the card. */
typedef struct {
    double shift[SIDES]; /* of the poles, by a change of lifetime */
    double warmth;       /* if they are `apart` */
    bool apart;          /* from the temperature of the dynamics */
    unsigned trial;      /* which point and state are on trial; the others are committed */
    CarrierPoint points[2];

    /* The lanes in use are packed at the front, since large circuits wait on the cache. */
    double states[2 * SIDES * RECURRENCE_STATES];
} Carriers;

/* Leaves them at the trained temperature. */
bool dynamics_setup(Dynamics *dynamics, Card *card, char fault[FAULT_SIZE]);
void dynamics_warm(Dynamics *dynamics, double warmth);

/* The modes of a region at the carriers' temperature, before any shift. They may be put in `room`.
 */
Transfer carriers_transfer(const Carriers *carriers, const Dynamics *dynamics, Side side,
                           Mode room[RECURRENCE_STATES]);

/* Makes the given time and dose the trial point. */
void carriers_evaluate(Carriers *carriers, Dynamics *dynamics, double time, double dose);

static inline const CarrierPoint *carriers_now(const Carriers *carriers) {
    return &carriers->points[carriers->trial];
}

/* Changes the shift of one region's poles, with no jump in the current. */
void carriers_reshift(Carriers *carriers, const Dynamics *dynamics, Side side, double shift);

#endif
