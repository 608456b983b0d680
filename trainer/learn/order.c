#include "trainer/learn/order.h"

#include "trainer/fit/noise.h"
#include "trainer/learn/relocate.h"

#include <math.h>

enum {
    RELOCATIONS = 3,
    PATIENCE = 2,           /* orders without a gain, since a pair needs two */
    FEWEST_INDEPENDENT = 25 /* residuals; a misfit looks like noise that has fewer */
};

/* Adds the real pole that helps most, out of two a decade. */
static bool add_pole(const Evidence *evidence, const Candidate *from, Candidate *best,
                     Error *error) {
    const double range = evidence->fastest / evidence->slowest;
    const int steps = (int)ceil(2 * log10(range));
    for (int step = 0; step < steps; step++) {
        Candidate trial = *from;
        trial.modes[trial.count++] = (Mode){-evidence->slowest * pow(range, (step + 0.5) / steps)};
        if (!projection_solve(evidence, &trial, NULL, error))
            return false;
        if (step == 0 || trial.cost < best->cost)
            *best = trial;
    }
    return true;
}

/* The DMD finds poles that lie far from the old ones, and pairs. Where noise misleads it, the old
 * poles and one more are the better start. */
static bool next_order(const Evidence *evidence, const Candidate *from, Candidate *next,
                       Error *error) {
    *next = *from;
    if (!add_pole(evidence, from, next, error))
        return false;
    Candidate moved = *next;
    for (int round = 0; round < RELOCATIONS; round++)
        if (!relocate_poles(evidence, &moved, error))
            return false;
    if (!projection_refine(evidence, next, error) || !projection_refine(evidence, &moved, error))
        return false;
    if (moved.cost < next->cost - 1)
        *next = moved;
    return true;
}

/* Fits order after order while that helps, by a measure that needs no level of noise. `residuals`
 * ends up with those of the last. */
static bool climb(const Evidence *evidence, Candidate *ladder, size_t *top, double *residuals,
                  Error *error) {
    const double rows = (double)evidence->rows;
    size_t lit = 0;
    for (size_t s = 0; s < evidence->count; s++)
        lit += evidence->shots[s].means.count - evidence->shots[s].dark;
    const size_t most = (size_t)fmin(MOST_LEARNED_STATES, (double)lit / 4);
    ladder[0] = (Candidate){0};
    *top = 0;
    if (!projection_solve(evidence, ladder, residuals, error))
        return false;
    for (int idle = 0; idle < PATIENCE && *top < most && ladder[*top].shortfall > STATE_PRICE;) {
        Candidate *next = &ladder[++*top];
        if (!next_order(evidence, next - 1, next, error) ||
            !projection_solve(evidence, next, residuals, error))
            return false;
        const double independent = fmax(rows / noise_correlation_length(residuals, evidence->rows),
                                        fmin(rows, FEWEST_INDEPENDENT));
        idle = independent * log(next[-1].cost / next->cost) > STATE_PRICE ? 0 : idle + 1;
    }
    return true;
}

bool order_measure_noise(const Evidence *evidence, Error *error) {
    SCRATCH_POOL scratch = {0};
    Candidate ladder[MOST_LEARNED_STATES + 1];
    size_t top = 0;
    double *residuals = pool_array(&scratch, evidence->rows, sizeof *residuals);
    if (!pool_ok(&scratch, error) || !climb(evidence, ladder, &top, residuals, error))
        return false;
    for (Bins *bins = evidence->shots; bins < evidence->shots + evidence->count; bins++) {
        for (size_t i = 0; i < bins->means.count; i++)
            residuals[i] /= bins_weight(bins, i);
        if (!bins_measure_noise(bins, residuals, 2 * top + 1, error))
            return false;
        residuals += bins->means.count;
    }
    return true;
}

bool order_choose(const Evidence *evidence, Candidate *chosen, Error *error) {
    SCRATCH_POOL scratch = {0};
    Candidate ladder[MOST_LEARNED_STATES + 1];
    size_t top = 0;
    size_t best = 0;
    double *residuals = pool_array(&scratch, evidence->rows, sizeof *residuals);
    if (!pool_ok(&scratch, error) || !climb(evidence, ladder, &top, residuals, error))
        return false;
    for (size_t order = 1; order <= top; order++)
        if (ladder[order].cost + STATE_PRICE * (double)(order - best) < ladder[best].cost)
            best = order;
    *chosen = ladder[best];
    return true;
}
