#include "plugin/nonlinear/equations.h"

#include "plugin/nonlinear/barrier.h"
#include "plugin/nonlinear/transport.h"

#include <string.h>

/* One side, while its equations are posed. Derivatives are by the unknowns of a cell. */
typedef struct {
    const Diode *diode;
    const Moment *moment;
    const DiodeState *state;
    Side side;
    Dual depth, speed; /* of the depletion edge */
} Walk;

static Tier tier_of(const Diode *diode, Side side, size_t node) {
    return node < diode->first[side] + diode->reduction->cells[side][NEAR] ? NEAR : BEHIND;
}

/* The distance of a place from the metallurgical junction. A region stretches as its edge moves. */
static Dual distance_of(const Diode *diode, Side side, Tier tier, double place, Dual depth) {
    const Layer *layers = diode->stack.layers[side];
    return tier == NEAR ? affine(1 - place, depth, place * layers[NEAR].thickness)
                        : constant(layers[NEAR].thickness + (place - 1) * layers[BEHIND].thickness);
}

/* The unknown at the border of two layers is the region's density. u (N + u) is the same in both.
 */
static Dual inner_density(const Diode *diode, Side side, size_t node, Dual density) {
    if (node != diode->first[side] + diode->reduction->cells[side][NEAR])
        return density;
    return density_for(diode->neutral[side][BEHIND],
                       times(density, affine(1, density, diode->neutral[side][NEAR])));
}

/* What half a cell loses in a unit of time, between two distances, short of its history. */
static Dual half_cell(const Walk *walk, Tier tier, Dual density, const Dual ends[2],
                      double *by_dose) {
    const Stack *stack = &walk->diode->stack;
    const double neutral = walk->diode->neutral[walk->side][tier];
    const double toward_cathode = walk->side == SIDE_N ? 1 : -1;
    const Dual held = density.value > 0 ? density : constant(0);
    const Dual majority = affine(1, held, neutral);
    const Dual lost = recombination(stack, walk->side, &stack->layers[walk->side][tier], held,
                                    majority, times(density, majority));
    const Dual lit = minus(generated_above(stack, affine(toward_cathode, ends[1], 0)),
                           generated_above(stack, affine(toward_cathode, ends[0], 0)));
    *by_dose -= toward_cathode * stack->generation * lit.value;
    return mix(1, times(minus(ends[1], ends[0]), mix(walk->moment->rate, density, 1, lost)),
               -toward_cathode * stack->generation * walk->moment->dose, lit);
}

/* The sum of a quantity over the cells of a side, and its derivative by each node. */
typedef struct {
    Dual sum;
    double by_node[MOST_NODES];
} Total;

static void add_to(Total *total, size_t node, Dual part) {
    total->sum = plus(total->sum, part);
    total->by_node[node] += part.by[BY_INNER];
    total->by_node[node + 1] += part.by[BY_OUTER];
}

/* Until a side is finished, the column BY_VOLTAGE holds the derivatives by the depth. */
static void add_to_node(Equations *equations, size_t node, Dual loss, double *by_inner,
                        double *by_outer) {
    equations->residual[node] += loss.value;
    *by_inner += loss.by[BY_INNER];
    *by_outer += loss.by[BY_OUTER];
    equations->columns[BY_FLUX][node] += loss.by[BY_CURRENT];
    equations->columns[BY_VOLTAGE][node] += loss.by[BY_DEPTH];
}

/* What one node loses to the other, the other gains. So no charge is lost, however coarse the
 * cells. */
__attribute__((flatten)) static void pose_cell(const Walk *walk, size_t node, Equations *equations,
                                               Total *drop, Total *swept) {
    const Diode *diode = walk->diode;
    const Side side = walk->side;
    const Tier tier = tier_of(diode, side, node);
    const double *places = diode->reduction->places;
    const Dual ends[] = {distance_of(diode, side, tier, places[node], walk->depth),
                         distance_of(diode, side, tier, diode->borders[node], walk->depth),
                         distance_of(diode, side, tier, places[node + 1], walk->depth)};
    const Stretch stretch = {
        &diode->stack.layers[side][tier],
        diode->neutral[side][tier],
        SATURATED_SPEED[side],
        inner_density(diode, side, node, unknown(walk->state->density[node], BY_INNER)),
        unknown(walk->state->density[node + 1], BY_OUTER),
        unknown(walk->state->flux, BY_CURRENT),
        minus(ends[2], ends[0])};
    const Transport transport = transport_over(&stretch);
    Dual inward = transport.minority;
    if (tier == NEAR) { /* the border moves, and so passes carriers on */
        const double outer_share =
            (diode->borders[node] - places[node]) / (places[node + 1] - places[node]);
        inward = mix(
            1, inward, 1 - diode->borders[node],
            times(walk->speed, mix(1 - outer_share, stretch.inner, outer_share, stretch.outer)));
        add_to(swept, node, transport.swept);
    }
    add_to(drop, node, transport.drop);
    add_to_node(
        equations, node,
        minus(half_cell(walk, tier, stretch.inner, ends, &equations->by_dose[node]), inward),
        &equations->middle[node], &equations->above[node]);
    add_to_node(
        equations, node + 1,
        plus(half_cell(walk, tier, stretch.outer, ends + 1, &equations->by_dose[node + 1]), inward),
        &equations->below[node + 1], &equations->middle[node + 1]);
}

/* The majority carriers' quasi-Fermi level falls by the potential, and by the logarithm of their
 * density wherever that changes within a layer. */
static void add_density_steps(const Walk *walk, Total *drop) {
    const Diode *diode = walk->diode;
    const size_t edge = diode->first[walk->side];
    const size_t border = edge + diode->reduction->cells[walk->side][NEAR];
    const double *neutral = diode->neutral[walk->side];
    const Dual at_border = unknown(walk->state->density[border], BY_INNER);
    const struct {
        size_t node;
        double sign, neutral;
        Dual density;
    } steps[] = {{edge, 1, neutral[NEAR], unknown(walk->state->density[edge], BY_INNER)},
                 {border, -1, neutral[NEAR], at_border},
                 {border, 1, neutral[BEHIND], inner_density(diode, walk->side, border, at_border)}};
    for (size_t k = 0; k < (diode->reduction->cells[walk->side][BEHIND] > 0 ? 3 : 1); k++) {
        const double share = fmax(-0.5, steps[k].density.value / steps[k].neutral);
        add_to(drop, steps[k].node,
               chain(steps[k].sign * log1p(share), steps[k].sign / (steps[k].neutral * (1 + share)),
                     steps[k].density));
    }
}

/* Turns derivatives by the depth and by the edge's density into those by the border's unknowns. */
static double by_border(const Barrier *barrier, Side side, int which, double by_depth,
                        double by_edge, double by_flux) {
    return by_depth * barrier->depths[side].by[which] +
           by_edge * barrier->edge_densities[side].by[which] + (which == BY_FLUX ? by_flux : 0);
}

static void add_voltage(const Walk *walk, const Barrier *barrier, const Total *drop,
                        const Total *swept, Equations *equations) {
    const Diode *diode = walk->diode;
    const double volts = diode->stack.thermal_voltage;
    const size_t edge = diode->first[walk->side];
    const Dual ohmic = unknown(volts * swept->sum.value, BY_INNER);
    const Dual more = minus(
        swept_voltage(diode, walk->side, ohmic, unknown(walk->state->flux, BY_CURRENT)), ohmic);
    const double weight = volts * more.by[BY_INNER];
    const Dual sum = mix(volts, drop->sum, weight, swept->sum);
    double *row = equations->rows[OF_VOLTAGE];
    for (size_t node = edge; node < diode->first[walk->side + 1]; node++)
        row[node] = volts * drop->by_node[node] + weight * swept->by_node[node];
    equations->border_residual[OF_VOLTAGE] += volts * drop->sum.value + more.value;
    for (int which = 0; which < BORDER; which++)
        equations->corner[OF_VOLTAGE][which] +=
            by_border(barrier, walk->side, which, sum.by[BY_DEPTH], row[edge],
                      sum.by[BY_CURRENT] + more.by[BY_CURRENT]);
}

/* The edge's node has no equation of its own. What it loses is what the junction fails to collect.
 */
static void close_side(const Walk *walk, const Barrier *barrier, Equations *equations) {
    const size_t edge = walk->diode->first[walk->side];
    const size_t contact = walk->diode->first[walk->side + 1] - 1;
    for (size_t node = edge; node < contact; node++) {
        const double by_depth = equations->columns[BY_VOLTAGE][node];
        const double by_flux = equations->columns[BY_FLUX][node];
        const double by_edge = node == edge       ? equations->middle[node]
                               : node == edge + 1 ? equations->below[node]
                                                  : 0;
        equations->residual[node] += walk->moment->history.carriers[node];
        for (int which = 0; which < BORDER; which++)
            equations->columns[which][node] =
                by_border(barrier, walk->side, which, by_depth, by_edge, by_flux);
    }
    equations->delayed[walk->side] = -equations->residual[edge];
    equations->border_residual[OF_CURRENT] += equations->residual[edge];
    equations->current_by_dose += equations->by_dose[edge];
    equations->rows[OF_CURRENT][edge + 1] = equations->above[edge];
    for (int which = 0; which < BORDER; which++)
        equations->corner[OF_CURRENT][which] += equations->columns[which][edge];
}

/* flux = what both regions give + what is generated between them + the rate of change of the
 * charge, voltage = the junction's - the drops in the regions and the load. */
void diode_pose(const Diode *diode, const Moment *moment, DiodeState *state, Equations *equations) {
    const Stack *stack = &diode->stack;
    const Barrier barrier = barrier_at(diode, state->voltage, state->flux);
    const Dual flux = unknown(state->flux, BY_FLUX);
    const Dual lit = minus(generated_above(stack, barrier.depths[SIDE_N]),
                           generated_above(stack, affine(-1, barrier.depths[SIDE_P], 0)));
    const Dual lag = affine(moment->rate, barrier.transit_time, 1);
    const Dual prompt =
        over(affine(stack->generation * moment->dose, lit, -moment->history.in_transit), lag);
    const Dual own[] = {
        [OF_CURRENT] = minus(
            minus(flux, prompt),
            plus(barrier.generated, affine(moment->rate, barrier.charge, moment->history.charge))),
        [OF_VOLTAGE] =
            minus(affine(diode->load, flux, moment->voltage), unknown(state->voltage, BY_VOLTAGE))};
    memset(equations, 0, sizeof *equations);
    equations->prompt = stack->generation * lit.value;
    equations->transit_time = barrier.transit_time.value;
    equations->current_by_dose = -equations->prompt / lag.value;
    state->in_transit = prompt.value * barrier.transit_time.value;
    for (int k = 0; k < BORDER; k++) {
        equations->border_residual[k] = own[k].value;
        memcpy(equations->corner[k], own[k].by, sizeof equations->corner[k]);
    }
    for (Side side = 0; side < SIDES; side++) {
        const Dual depth = unknown(barrier.depths[side].value, BY_DEPTH);
        const Walk walk = {diode, moment,
                           state, side,
                           depth, affine(moment->rate, depth, moment->history.depths[side])};
        Total drop = {0};
        Total swept = {0};
        state->density[diode->first[side]] = barrier.edge_densities[side].value;
        for (size_t node = diode->first[side]; node + 1 < diode->first[side + 1]; node++)
            pose_cell(&walk, node, equations, &drop, &swept);
        add_density_steps(&walk, &drop);
        add_voltage(&walk, &barrier, &drop, &swept, equations);
        close_side(&walk, &barrier, equations);
    }
}

void diode_content(const Diode *diode, const DiodeState *state, Content *content) {
    const Barrier barrier = barrier_at(diode, state->voltage, state->flux);
    const double *places = diode->reduction->places;
    *content = (Content){.charge = barrier.charge.value, .in_transit = state->in_transit};
    for (Side side = 0; side < SIDES; side++) {
        const Layer *layers = diode->stack.layers[side];
        content->depths[side] = barrier.depths[side].value;
        for (size_t node = diode->first[side]; node + 1 < diode->first[side + 1]; node++) {
            const Tier tier = tier_of(diode, side, node);
            const double length =
                layers[tier].thickness - (tier == NEAR ? content->depths[side] : 0);
            const double inner =
                node == diode->first[side]
                    ? barrier.edge_densities[side].value
                    : inner_density(diode, side, node, constant(state->density[node])).value;
            content->carriers[node] += length * (diode->borders[node] - places[node]) * inner;
            content->carriers[node + 1] +=
                length * (places[node + 1] - diode->borders[node]) * state->density[node + 1];
        }
    }
}

double content_stored(const Content *content) {
    double sum = 0;
    for (size_t i = 0; i < MOST_NODES; i++)
        sum += content->carriers[i];
    return sum;
}
