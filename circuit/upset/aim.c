#include "circuit/upset/aim.h"

#include <math.h>

/* Rates lie on a grid of this many a decade, so a threshold does not depend on the way to it. */
static const double GRID = 240;
static const double FIRST_RATE = 1e7;
static const double QUIET = 3e-3; /* of the way to a limit */

/* The first rate of the grid from `rate` up that lies between the two, if there is one. */
static double on_grid(double rate, double low, double high) {
    const double step =
        fmax(floor(GRID * log10(low) + 1e-3) + 1,
             fmin(ceil(GRID * log10(high) - 1e-3) - 1, ceil(GRID * log10(rate) - 1e-3)));
    return pow(10, step / GRID);
}

static double margin_of(const Aim *aim, const Judgement *judgement) {
    return aim->by_reach ? judgement->reach : judgement->nearness;
}

/* Where a power law through two runs reaches the limit; NAN unless the margin grows smoothly. */
static double crossing(double rate, double margin, double other_rate, double other_margin) {
    const double power = log(other_margin / margin) / log(other_rate / rate);
    return margin < 1 && power > 0.2 && power < 40 ? rate * pow(margin, -1 / power) : NAN;
}

/* From the two highest passes, or in proportion from one. */
static double extrapolated(const Aim *aim, const Passes *passes) {
    const Pass *top = &passes->items[passes->count - 1];
    const double margin = margin_of(aim, &top->judgement);
    const double guess = passes->count > 1 ? crossing(top->rate, margin, top[-1].rate,
                                                      margin_of(aim, &top[-1].judgement))
                                           : NAN;
    return isnan(guess) && margin < 1 ? top->rate / margin : guess;
}

/* Some circuits fail only over a band of rates, so it climbs by no more than a decade once the
 * circuit stirs. Guesses that keep falling short are stretched. */
static double climb(Aim *aim, const Passes *passes) {
    const Pass *top = &passes->items[passes->count - 1];
    const double most = top->rate * (top->judgement.reach < QUIET ? 100 : 10);
    double guess = extrapolated(aim, passes);
    if (aim->hint > top->rate * 1.001)
        guess = aim->hint > 2 * top->rate && top->judgement.reach < 1 ? fmin(guess, aim->hint)
                                                                      : aim->hint;
    else if (aim->hint > 0 && isnan(guess))
        guess = top->rate * fmax(1.05, pow(top->rate / aim->hint, 2));
    if (guess < most) {
        guess = fmax(guess, top->rate * exp(aim->gaps[0]));
        aim->gaps[0] = fmax(3 * aim->gaps[0], 0.004);
    }
    return fmin(aim->highest, on_grid(fmin(guess, most), top->rate, INFINITY));
}

/* It bisects unless the last two tries have halved the bracket. */
static double narrow(Aim *aim, const Passes *passes, double fails, const Judgement *failure) {
    const Pass *top = &passes->items[passes->count - 1];
    const double gap = log(fails / top->rate);
    const double middle = sqrt(top->rate * fails);
    const bool stalls = aim->gaps[1] > 0 && gap > aim->gaps[1] / 2;
    double guess = failure ? crossing(top->rate, margin_of(aim, &top->judgement), fails,
                                      margin_of(aim, failure))
                           : NAN;
    if (!failure || margin_of(aim, failure) > 1.5)
        guess = fmin(guess, extrapolated(aim, passes) < fails ? extrapolated(aim, passes) : NAN);
    if (aim->hint >= fails / 1.001 && (!failure || aim->by_reach) &&
        margin_of(aim, &top->judgement) < 1)
        guess = fmax(middle, fails / fmax(1.05, pow(aim->hint / fails, 2)));
    aim->gaps[1] = stalls ? 0 : aim->gaps[1] > 0 ? aim->gaps[0] : gap;
    aim->gaps[0] = gap;
    return on_grid(isnan(guess) || stalls ? middle : guess, top->rate, fails);
}

double aim_next(Aim *aim, const Passes *passes, double fails, const Judgement *failure) {
    if (passes->count == 0 && isinf(fails))
        return fmax(aim->lowest,
                    fmin(aim->highest,
                         aim->hint > 0 ? on_grid(aim->hint / 8, 1e-300, INFINITY) : FIRST_RATE));
    if (passes->count == 0)
        return fails > aim->lowest ? fmax(aim->lowest, fails / 100) : 0;
    const double passing = passes->items[passes->count - 1].rate;
    if (isinf(fails))
        return passing < aim->highest ? climb(aim, passes) : 0;
    return fails > passing * PRECISION ? narrow(aim, passes, fails, failure) : 0;
}

double aim_below(const Aim *aim, const Passes *passes) {
    const Pass *lowest = passes->items;
    return passes->count > 0 && lowest->rate > fmax(aim->lowest, 1.001 * FIRST_RATE) &&
                   lowest->judgement.stir > 0.3
               ? fmax(aim->lowest, lowest->rate / 10)
               : 0;
}
