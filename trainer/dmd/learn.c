#include "trainer/dmd/learn.h"

#include <math.h>

enum { REFINEMENTS = 2 };

/* A region aims at this part of the tolerance. The rest is for the other region, and for pulses
 * of other shapes than the trapezoids that it is measured on. */
static const double PULSE_SHARE = 0.6;

/* The error of the frequency response may be this many times the tolerance. */
static const double FREQUENCY_SHARE = 4;

/* Learns the flux for the poles of `candidate`, and measures it. */
static bool assess(Pool *pool, const Problem *problem, const Reference *references,
                   Learned *candidate, Error *error) {
    candidate->flux = pool_array(pool, problem->inputs, sizeof(Transfer));
    if (!pool_ok(pool, error))
        return false;
    candidate->error = 0;
    candidate->sufficient = true;
    for (size_t j = 0; j < problem->inputs; j++) {
        const Reference *reference = &references[j];
        double errors[MOST_WIDTHS];
        if (!observable_flux(pool, &candidate->samples, j,
                             creal(transfer_at(&reference->transfer, 0)), candidate->poles,
                             &candidate->flux[j], error) ||
            !reference_pulse_errors(reference, &candidate->flux[j], 0, errors, error))
            return false;
        candidate->error =
            fmax(candidate->error, largest_magnitude(errors, reference->pulses->count));
        if (candidate->error > PULSE_SHARE * problem->tolerance ||
            reference_frequency_error(reference, &candidate->flux[j]) >
                FREQUENCY_SHARE * problem->tolerance)
            candidate->sufficient = false;
    }
    return true;
}

static bool improves_on(const Learned *candidate, const Learned *best) {
    return candidate->sufficient || candidate->error < best->error;
}

static bool search_orders(Pool *pool, const Problem *problem, const Reference *references,
                          size_t most_states, Learned *best, Error *error) {
    SCRATCH_POOL scratch = {0};
    Learned candidate = {.order_errors = pool_array(pool, most_states + 1, sizeof(double))};
    Matrix a;
    if (!pool_ok(pool, error) || !samples_take(pool, problem, &candidate.samples, error) ||
        !poles_operator(&scratch, &candidate.samples, candidate.samples.flux_weights, most_states,
                        &a, error))
        return false;

    size_t order = 0;
    do {
        bool usable = false;
        if (!poles_of_order(pool, &candidate.samples, a, order, &candidate.poles, &usable, error) ||
            (usable && !assess(pool, problem, references, &candidate, error)))
            return false;
        candidate.order_errors[order] = usable ? candidate.error : NAN;
        if (order == 0 || (usable && improves_on(&candidate, best)))
            *best = candidate;
    } while (++order <= a.rows && !candidate.sufficient);
    best->orders_tried = order;
    return true;
}

/* Where the current is a far tail of the density, the mesh limits the accuracy before the order
 * does. So a search that falls short is repeated on a finer mesh, for as long as that helps. */
bool learn_region(Pool *pool, const Problem *problem, const Reference *references,
                  size_t most_states, Learned *learned, Error *error) {
    Problem finer = *problem;
    if (!search_orders(pool, problem, references, most_states, learned, error))
        return false;
    bool helps = !problem->collection;
    for (int round = 0; round < REFINEMENTS && helps && !learned->sufficient; round++) {
        Learned candidate;
        finer.meshing.refinement *= 2.5;
        if (!search_orders(pool, &finer, references, most_states, &candidate, error))
            return false;
        helps = candidate.error < learned->error / 2;
        if (improves_on(&candidate, learned))
            *learned = candidate;
    }
    return true;
}
