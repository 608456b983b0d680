#include "circuit/upset/passes.h"

#include <math.h>

/* The widest gaps left, as ratios of rates. A cell that flips at all mostly does so soon after it
 * first crosses its limit, so the runs are spent there. */
static const double AT_ONSET = 1.05;
static const double FINE = 1.35;
static const double COARSE = 1.8;
static const double NEAR_ONSET = 10;

static const double STIRRED = 0.05; /* of the way to a limit */

void passes_add(Pool *pool, Passes *passes, Pass pass) {
    passes->items = pool_grow(pool, passes->items, passes->count, sizeof pass);
    if (pool->failed)
        return;
    size_t place = passes->count++;
    for (; place > 0 && passes->items[place - 1].rate > pass.rate; place--)
        passes->items[place] = passes->items[place - 1];
    passes->items[place] = pass;
}

void passes_cut(Passes *passes, double rate) {
    while (passes->count > 0 && passes->items[passes->count - 1].rate >= rate)
        passes->count--;
}

bool passes_include(const Passes *passes, double rate) {
    for (size_t k = 0; k < passes->count; k++)
        if (passes->items[k].rate == rate)
            return true;
    return false;
}

static bool came_back(const Pass *pass) {
    return pass->judgement.stir > 1;
}

double passes_onset(const Passes *passes) {
    for (size_t k = 0; k < passes->count; k++)
        if (came_back(&passes->items[k]))
            return passes->items[k].rate;
    return INFINITY;
}

/* What is judged grows as the rate does, so the circuit is linear between the two. */
static bool in_proportion(const Pass *low, const Pass *high) {
    const double growth = high->judgement.nearness / low->judgement.nearness;
    return low->judgement.nearness > 1e-4 && fabs(growth * low->rate / high->rate - 1) < 0.02;
}

/* Whether more dose moved the circuit less, from pass k to the next. */
static bool falls_after(const Passes *passes, size_t k) {
    const double stir = passes->items[k].judgement.stir;
    return k + 1 < passes->count && stir > STIRRED &&
           passes->items[k + 1].judgement.stir < 0.9 * stir;
}

/* Between pass k and the next. */
static double widest_gap(const Passes *passes, size_t k, double onset) {
    const Pass *low = &passes->items[k];
    const Pass *high = low + 1;
    if (in_proportion(low, high))
        return INFINITY;
    if (high->rate == onset)
        return AT_ONSET;
    if (came_back(low) || came_back(high))
        return low->rate < NEAR_ONSET * onset ? FINE : COARSE;
    const bool peak_at_low = falls_after(passes, k) && (k == 0 || !falls_after(passes, k - 1));
    const bool peak_at_high = !falls_after(passes, k) && falls_after(passes, k + 1);
    return peak_at_low || peak_at_high ? AT_ONSET : INFINITY;
}

double passes_gap(const Passes *passes, double lowest) {
    const Pass *items = passes->items;
    if (passes->count == 0)
        return 0;
    const bool linear = passes->count > 1 && in_proportion(&items[0], &items[1]);
    if (items->rate > lowest && !linear && (came_back(items) || falls_after(passes, 0)))
        return fmax(lowest, items->rate / 10);
    const double onset = passes_onset(passes);
    for (size_t k = 0; k + 1 < passes->count; k++)
        if (items[k + 1].rate > items[k].rate * widest_gap(passes, k, onset))
            return sqrt(items[k].rate * items[k + 1].rate);
    return 0;
}
