#include "plugin/nonlinear/barrier.h"

/* A region is depleted in proportion up to the first share of it, and never past the second. */
static const double MOSTLY = 0.9;
static const double UTMOST = 0.995;

static const double LARGEST_EXPONENT = 80;

static Dual within_region(Dual depth, double thickness) {
    const double room = (UTMOST - MOSTLY) * thickness;
    const double past = (depth.value - MOSTLY * thickness) / room;
    if (past <= 0)
        return depth;
    return chain(MOSTLY * thickness + room * past / (1 + past), 1 / ((1 + past) * (1 + past)),
                 depth);
}

/* The lightly doped side, which takes most of the width. */
static Side light_side(const Diode *diode) {
    return diode->stack.layers[SIDE_N][NEAR].doping < diode->stack.layers[SIDE_P][NEAR].doping
               ? SIDE_N
               : SIDE_P;
}

/* 1 / (1 / Na + 1 / Nd). */
static double joint_doping(const Diode *diode) {
    return 1 / (1 / diode->stack.layers[SIDE_N][NEAR].doping +
                1 / diode->stack.layers[SIDE_P][NEAR].doping);
}

/* W^2 = 2 eps drop / (N + flux / speed): the carriers on their way add to the doping. Their speed
 * is that of the mean field, which is found by iteration. */
static Dual width_of(const Diode *diode, Dual drop, Dual flux) {
    const Side light = light_side(diode);
    const double doping = joint_doping(diode);
    const double saturated = SATURATED_SPEED[!light];
    const double mobility =
        diode->stack.layers[light][NEAR].diffusivity / diode->stack.thermal_voltage;
    Dual width = root_of(affine(2 * PERMITTIVITY / doping, drop, 0));
    if (flux.value <= 0)
        return width;
    const Dual crossing = over(times(flux, flux), affine(1, flux, 1e-3 * doping * saturated));
    for (int round = 0; round < 2; round++) {
        const Dual slowness = affine(1 / mobility, over(width, drop), 1 / saturated);
        width =
            root_of(over(affine(2 * PERMITTIVITY, drop, 0),
                         affine(diode->reduction->crowding, times(crossing, slowness), doping)));
    }
    return width;
}

/* Once the light side is depleted throughout, the capacitance stays as it is. */
static Dual charge_of(const Diode *diode, Dual drop) {
    const Layer *layer = &diode->stack.layers[light_side(diode)][NEAR];
    const double doping = joint_doping(diode);
    const double full = layer->doping * layer->thickness;
    const Dual charge = root_of(affine(2 * PERMITTIVITY * doping, drop, 0));
    return charge.value < full ? charge : affine(PERMITTIVITY * doping / full, drop, full / 2);
}

/* The distance from the light side's edge at which the potential has risen by `rise`, over the
 * width. */
static Dual place_of(const Diode *diode, Dual rise, Dual drop) {
    const double share = joint_doping(diode) / diode->stack.layers[light_side(diode)][NEAR].doping;
    const Dual part = over(rise, drop);
    if (part.value <= share)
        return root_of(affine(share, part, 0));
    return affine(-1, root_of(affine(share - 1, part, 1 - share)), 1);
}

/* After Sah, Noyce and Shockley. In reverse, traps generate where both carriers are scarcer than
 * ni. Forward, they recombine within pi kT/q of the point where the two are equal. */
static Dual generation_of(const Diode *diode, Dual voltage, Dual half_exponential, Dual width) {
    const Side light = light_side(diode);
    const Layer *layer = &diode->stack.layers[light][NEAR];
    const double volts = diode->stack.thermal_voltage;
    const double sum = layer->lifetime + layer->majority_lifetime;
    const double peak = M_PI * volts * sum / (2 * sqrt(layer->lifetime * layer->majority_lifetime));
    const Dual forward = above_zero(voltage, volts);
    const Dual reverse = minus(forward, voltage);
    const Dual span = root_of(affine(1, times(reverse, reverse), peak * peak));
    const Dual start =
        above_zero(affine(-0.5, forward, diode->potentials[light] - peak / 2), volts);
    const Dual rest =
        above_zero(affine(-0.5, forward, diode->potentials[!light] - peak / 2), volts);
    const Dual end = plus(start, span);
    const Dual drop = plus(end, rest);
    const Dual zone = times(width, minus(place_of(diode, end, drop), place_of(diode, start, drop)));
    return times(zone, affine(-diode->stack.intrinsic_density / sum, half_exponential,
                              diode->stack.intrinsic_density / sum));
}

/* Each carrier of an even generation gives a current that falls linearly over its time to cross,
 * and so lags by a third of that. Electrons and holes each give half. The width is that without a
 * current: with it, the lag would feed back on itself, and a step could have several solutions. */
static Dual transit_time_of(const Diode *diode, Dual barrier) {
    const Dual drop = affine(1, barrier, 4 * diode->stack.thermal_voltage);
    const Layer *layer = &diode->stack.layers[light_side(diode)][NEAR];
    const Dual width =
        within_region(width_of(diode, barrier, constant(0)),
                      layer->thickness + diode->stack.layers[!light_side(diode)][NEAR].thickness);
    const double slowness =
        diode->stack.thermal_voltage * (1 / layer->diffusivity + 1 / layer->majority_diffusivity);
    const Dual both = affine(slowness, over(width, drop),
                             1 / SATURATED_SPEED[SIDE_N] + 1 / SATURATED_SPEED[SIDE_P]);
    return affine(diode->reduction->transit / 6, times(width, both), 0);
}

Barrier barrier_at(const Diode *diode, double voltage, double flux) {
    const Stack *stack = &diode->stack;
    const double volts = stack->thermal_voltage;
    const double squared = stack->intrinsic_density * stack->intrinsic_density;
    const Dual split = unknown(voltage, BY_VOLTAGE);
    const double grown = expm1(fmin(voltage / (2 * volts), LARGEST_EXPONENT));
    const Dual half = chain(grown + 1, (grown + 1) / (2 * volts), split);
    const Dual product = chain(squared * grown * (grown + 2), squared * 2 * half.value, half);

    const double built_in = diode->potentials[SIDE_N] + diode->potentials[SIDE_P];
    const Dual drop = above_zero(affine(-1, split, built_in), 2 * volts);
    /* Carriers that flood the edge add to the doping, and outnumber those that cross. */
    const double neutral = diode->neutral[light_side(diode)][NEAR];
    const Dual flooding = root_of(root_of(affine(1 / (neutral * neutral), product, 1)));
    const Dual width = over(
        width_of(diode, drop, over(unknown(flux, BY_FLUX), times(flooding, flooding))), flooding);
    Barrier barrier = {0};
    for (Side side = 0; side < SIDES; side++) {
        const Layer *layer = &stack->layers[side][NEAR];
        barrier.depths[side] =
            within_region(affine(joint_doping(diode) / layer->doping, width, 0), layer->thickness);
        barrier.edge_densities[side] = density_for(diode->neutral[side][NEAR], product);
    }
    const Dual depleted = plus(barrier.depths[SIDE_N], barrier.depths[SIDE_P]);
    barrier.generated = generation_of(diode, split, half, depleted);
    barrier.transit_time = transit_time_of(diode, drop);
    if (diode->stores_charge)
        barrier.charge = charge_of(
            diode, above_zero(affine(-1, split, built_in - diode->reduction->capacitance_voltage),
                              4 * volts));
    return barrier;
}
