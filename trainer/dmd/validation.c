#include "trainer/dmd/validation.h"

#include <math.h>

enum { EDGE_STEPS = 8 };            /* on an edge, and in each octave of the tail */
static const double LIFETIMES = 16; /* no transient outlasts this many */

/* With a drive that has no arrays yet, this only counts. */
static void append(Drive *drive, size_t steps, double length, double from, double to) {
    for (size_t i = 1; i <= steps; i++, drive->count++) {
        if (!drive->lengths)
            continue;
        drive->lengths[drive->count] = length;
        drive->values[drive->count] = from + (to - from) * (double)i / (double)steps;
    }
}

/* All lengths are the edge times a power of two, so few steps have to be prepared. */
static void append_pulse(Drive *drive, double width, double lifetime) {
    const double edge = width / 10;
    append(drive, 1, INFINITY, 0, 0);
    append(drive, EDGE_STEPS, edge / EDGE_STEPS, 0, 1);
    append(drive, 8, edge / 8, 1, 1);
    append(drive, 4, edge / 4, 1, 1);
    append(drive, 14, edge / 2, 1, 1);
    append(drive, EDGE_STEPS, edge / EDGE_STEPS, 1, 0);
    append(drive, EDGE_STEPS, edge / EDGE_STEPS, 0, 0);
    for (int octave = 0; ldexp(edge, octave) < LIFETIMES * lifetime; octave++)
        append(drive, EDGE_STEPS, ldexp(edge, octave) / EDGE_STEPS, 0, 0);
}

static void lay_out(Pulses *pulses, double lifetime) {
    pulses->drive.count = 0;
    for (size_t k = 0; k < pulses->count; k++) {
        append_pulse(&pulses->drive, pulses->widths[k], lifetime);
        pulses->starts[k + 1] = pulses->drive.count;
    }
}

bool pulses_new(Pool *pool, double shortest_pulse, double ratio, double lifetime, Pulses *pulses,
                Error *error) {
    *pulses = (Pulses){.count = 1, .widths = {shortest_pulse}};
    while (pulses->widths[pulses->count - 1] < LIFETIMES * lifetime &&
           pulses->count < MOST_WIDTHS) {
        pulses->widths[pulses->count] = ratio * pulses->widths[pulses->count - 1];
        pulses->count++;
    }
    lay_out(pulses, lifetime);
    pulses->drive.lengths = pool_array(pool, pulses->drive.count, sizeof(double));
    pulses->drive.values = pool_array(pool, pulses->drive.count, sizeof(double));
    if (!pool_ok(pool, error))
        return false;
    lay_out(pulses, lifetime);
    return true;
}

bool reference_new(Pool *pool, const Pulses *pulses, Transfer exact, Reference *reference,
                   Error *error) {
    *reference = (Reference){.pulses = pulses,
                             .transfer = exact,
                             .response = pool_array(pool, pulses->drive.count, sizeof(double))};
    if (!pool_ok(pool, error) ||
        !response_to_drive(&exact, 0, &pulses->drive, reference->response, error))
        return false;
    for (size_t k = 0; k < pulses->count; k++)
        reference->peaks[k] = largest_magnitude(reference->response + pulses->starts[k],
                                                pulses->starts[k + 1] - pulses->starts[k]);
    return true;
}

/* A model that is not finite is infinitely wrong, and no current at all is matched by none. */
static double relative(double difference, double size) {
    if (difference == 0)
        return 0;
    return isfinite(difference) ? difference / size : INFINITY;
}

bool reference_pulse_errors(const Reference *reference, const Transfer *model, double shift,
                            double errors[MOST_WIDTHS], Error *error) {
    SCRATCH_POOL scratch = {0};
    const Pulses *pulses = reference->pulses;
    double *response = pool_array(&scratch, pulses->drive.count, sizeof *response);
    if (!pool_ok(&scratch, error) ||
        !response_to_drive(model, shift, &pulses->drive, response, error))
        return false;
    for (size_t k = 0; k < pulses->count; k++) {
        size_t start = pulses->starts[k];
        errors[k] = relative(largest_difference(response + start, reference->response + start,
                                                pulses->starts[k + 1] - start),
                             reference->peaks[k] + reference->slack[k]);
    }
    return true;
}

double reference_frequency_error(const Reference *reference, const Transfer *model) {
    /* Carriers born far from the junction give a response that falls faster than any model's.
     * It is judged against this fraction of the peak of a pulse of that speed. */
    const double deepest = 0.02;
    double worst = 0;
    for (size_t k = 0; k < reference->pulses->count; k++) {
        double complex s = 2 * M_PI * 0.1 / reference->pulses->widths[k] * I;
        double complex exact = transfer_at(&reference->transfer, s);
        double size = fmax(cabs(exact), deepest * reference->peaks[k]) + reference->slack[k];
        worst = fmax(worst, relative(cabs(transfer_at(model, s) - exact), size));
    }
    return worst;
}
