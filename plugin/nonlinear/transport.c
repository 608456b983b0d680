#include "plugin/nonlinear/transport.h"

/* A zone counts as swept below about this many times the density of the carriers that cross it. */
static const double SWEPT_DENSITY = 3;

/* A step may undershoot 0, and must not reach the poles of the formulas below. */
static Dual bounded(Dual density, double neutral, double share) {
    return density.value > -share * neutral ? density : constant(-share * neutral);
}

/* x / (e^x - 1) for a `softness` of 1. As that goes to 0, it becomes max(1 - x/2, 0). */
static Dual fitting(Dual x, Dual softness) {
    const double square = x.value * x.value;
    const double damping = 1 / (1 + square / 5);
    const double bend = square / 3 * damping;
    const double line = 1 - x.value / 2;
    const double root = sqrt(line * line + softness.value * bend);
    const double value = line > 0 ? (line + root) / 2 : softness.value * bend / (2 * (root - line));
    return chain2(value, (softness.value * x.value * damping * damping / 3 - value) / (2 * root), x,
                  bend / (4 * root), softness);
}

/* (atanh(c) / c - 1) / c. */
static Dual log_excess(Dual contrast) {
    const double c = contrast.value;
    if (fabs(c) < 3e-2)
        return chain(c * (1. / 3 + c * c / 5), 1. / 3 + 0.6 * c * c, contrast);
    const double excess = (atanh(c) / c - 1) / c;
    return chain(excess, 1 / (1 - c * c) - 2 * excess / c, contrast);
}

/* With m and M for the minority and majority carriers, and j the flux of both,
 *
 *     F = a j + D du/dx,    a = Dm u / S,    D = Dm DM (N + 2 u) / S,    S = Dm u + DM (N + u).
 *
 * At low injection this is Scharfetter and Gummel's flux. At high injection, a current sweeps the
 * carriers away behind a sharp front, and the flux lets that front lie anywhere in the cell. The
 * drop follows it there, since for any profile N E = (j - F) / DM - F / Dm + 2 du/dx.
 *
 * That drop is a small difference where a layer is flooded. So 1 / S is averaged exactly, and the
 * Peclet number is that which gives the cell the resistance of that mean: always a positive one. */
Transport transport_over(const Stretch *stretch) {
    const double minor = stretch->layer->diffusivity;
    const double major = stretch->layer->majority_diffusivity;
    const double neutral = stretch->neutral;
    const double share = 0.5 * fmin(0.5, major / (minor + major));
    const bool inward = stretch->flux.value >= 0;
    const Dual inner = bounded(stretch->inner, neutral, share);
    const Dual outer = bounded(stretch->outer, neutral, share);
    const Dual upstream = inward ? outer : inner;
    const Dual rise = minus(stretch->outer, stretch->inner);

    const Dual upstream_part = inverse_of(affine(minor + major, upstream, major * neutral));
    const Dual both = affine(1, plus(inner, outer), neutral);
    const Dual middle_part =
        inverse_of(affine((minor + major) / 2, plus(inner, outer), major * neutral));
    const Dual tilt =
        times(affine(inward ? (minor + major) / 2 : -(minor + major) / 2, minus(outer, inner), 0),
              middle_part);
    const Dual excess = log_excess(tilt);
    const Dual mean_part = times(middle_part, affine(1, times(excess, tilt), 1));
    const double joint = minor * major / (minor + major);
    const Dual diffusivity = affine(joint * neutral * (minor - major), mean_part, 2 * joint);
    const Dual travel = times(stretch->flux, stretch->length);
    const Dual peclet =
        over(times(affine((inward ? 1 : -1) * minor * major * neutral, travel, 0),
                   times(middle_part, plus(times(excess, middle_part), upstream_part))),
             diffusivity);
    const Dual contrast = over(rise, both);
    const Dual softness = affine(-1, times(contrast, contrast), 1);

    Transport transport;
    transport.minority =
        mix(minor, times(times(stretch->flux, upstream), upstream_part), 1,
            times(times(diffusivity,
                        fitting(peclet, softness.value > 1e-9 ? softness : constant(1e-9))),
                  over(rise, stretch->length)));
    const Dual pushed =
        mix(1 / major, travel, -1 / major - 1 / minor, times(transport.minority, stretch->length));
    transport.drop = mix(1 / neutral, pushed, 2 / neutral, rise);

    transport.swept = constant(0);
    if (inward) {
        const Dual crowded = over(upstream, affine(SWEPT_DENSITY / stretch->saturated_speed,
                                                   stretch->flux, SWEPT_DENSITY * neutral));
        const Dual at_rest = times(affine(major - minor, mean_part, 0), rise); /* Dember's */
        transport.swept =
            over(minus(transport.drop, at_rest), affine(1, times(crowded, crowded), 1));
    }
    return transport;
}

/* Majority carriers cross a swept zone at r times their saturated speed. That raises its voltage,
 * until they bring their own space charge along: then Mott and Gurney's law, and its saturated
 * form, bound it. `reach` is the zone's length over that in which a space charge fades. */
Dual swept_voltage(const Diode *diode, Side side, Dual ohmic, Dual flux) {
    const Layer *layer = &diode->stack.layers[side][NEAR];
    const double volts = diode->stack.thermal_voltage;
    const double mobility = layer->majority_diffusivity / volts;
    const double doping = diode->neutral[side][NEAR];
    if (flux.value <= 0)
        return ohmic;
    const Dual r = affine(1 / (doping * SATURATED_SPEED[side]), flux, 0);
    const Dual unsaturated = above_zero(affine(-1, side == SIDE_N ? times(r, r) : r, 1), 0.1);
    const double at_rest = above_zero(constant(1), 0.1).value;
    const Dual ease = side == SIDE_N
                          ? affine(1 / at_rest, unsaturated, 0)
                          : affine(1 / (at_rest * at_rest), times(unsaturated, unsaturated), 0);
    const Dual size = root_of(affine(1, times(ohmic, ohmic), 4 * volts * volts));
    const double scale = diode->reduction->relaxation * PERMITTIVITY /
                         (mobility * mobility * doping * doping * doping);
    const Dual shortness = over(affine(scale, times(flux, flux), 0), size); /* 1 / reach */
    const Dual bound = plus(root_of(affine(8. / 9, shortness, 1e-30)), affine(0.5, r, 0));
    const Dual relief = over(shortness, bound);
    return over(ohmic, root_of(plus(ease, times(relief, relief))));
}
