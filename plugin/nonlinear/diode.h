/* The reduced junction: the nonlinear ambipolar equation on a few nodes in each region, and a
 * depletion region between them whose edges move. docs/nonlinear.md has the equations. */
#ifndef PHOTODMD_DIODE_H
#define PHOTODMD_DIODE_H

#include "plugin/nonlinear/stack.h"

/* The states are the densities at the inner nodes, the junction's voltage, and the carriers in
 * transit. Each side has two nodes more. */
enum { MOST_STATES = 64, MOST_NODES = MOST_STATES + 2 };

/* What training finds. Nodes run from the n side's depletion edge to its contact, and then the p
 * side's. */
typedef struct {
    size_t cells[SIDES][TIERS];
    double places[MOST_NODES]; /* from 0 to 1 over a region, and on to 2 over its substrate */

    double capacitance_voltage; /* by how much the capacitance's built-in voltage is lower */
    double crowding;   /* scales the space charge of carriers that cross the depletion region */
    double relaxation; /* and the length over which that of a swept zone fades */
    double transit;    /* and the time that the prompt current lags by */
} Reduction;

/* That, at one temperature. The caller sets the first group, and calls diode_prepare. */
typedef struct {
    Stack stack;
    const Reduction *reduction;
    bool stores_charge; /* in its depletion region */
    double load;        /* in series, in V for a unit of flux */

    size_t first[SIDES + 1];      /* the first node of each side, and the count of all */
    double borders[MOST_NODES];   /* of each node's share of its side, toward the next node */
    double potentials[SIDES];     /* built in, of each region */
    double neutral[SIDES][TIERS]; /* the sum of both densities in the dark */
} Diode;

/* The excess density at the first node of a side follows from the voltage, and is 0 at the last. */
typedef struct {
    double density[MOST_NODES];
    double voltage; /* the split of the quasi-Fermi levels at the junction; forward is positive */
    double flux;    /* the whole current, from cathode to anode */
    double in_transit; /* pairs that were made in the depletion region, and have yet to count */
} DiodeState;

/* All that has a rate of change. */
typedef struct {
    double carriers[MOST_NODES]; /* in each node's share */
    double depths[SIDES];        /* of the depletion region */
    double charge;               /* in it */
    double in_transit;
} Content;

/* Where the equations are posed. A rate of change is `rate` times the content, plus `history`. */
typedef struct {
    double voltage, dose; /* anode minus cathode, and in volts */
    double rate;
    Content history;
} Moment;

enum { BY_VOLTAGE, BY_FLUX, BORDER }; /* the unknowns that all nodes feel */
enum { OF_CURRENT, OF_VOLTAGE };      /* and the two equations that feel all nodes */

/* The residuals and their Jacobian, which is tridiagonal with that border. */
typedef struct {
    double residual[MOST_NODES], below[MOST_NODES], middle[MOST_NODES], above[MOST_NODES];
    double columns[BORDER][MOST_NODES], rows[BORDER][MOST_NODES], corner[BORDER][BORDER];
    double border_residual[BORDER];
    double by_dose[MOST_NODES], current_by_dose;
    double delayed[SIDES];       /* the flux that each region gives */
    double prompt, transit_time; /* the flux for 1 V of steady dose, and its lag */
} Equations;

void diode_prepare(Diode *diode);

/* Also sets the state's densities at the depletion edges, and its carriers in transit. */
void diode_pose(const Diode *diode, const Moment *moment, DiodeState *state, Equations *equations);

/* The excess carriers in all layers. */
double content_stored(const Content *content);

void diode_content(const Diode *diode, const DiodeState *state, Content *content);

#endif
