#include "circuit/upset/oscillation.h"

#include <math.h>
#include <string.h>

enum { FEWEST_EDGES = 3, FEWEST_POINTS_AN_EDGE = 3 };

static const double SUSTAINED = 0.8; /* of the swing, from one third of the run to the next */
static const double RIPPLE = 0.25;   /* of the deviation allowed */

typedef struct {
    double low, high;
} Range;

static double thirds_into(const Curve *curve, int thirds) {
    return curve->x[0] + (curve->x[curve->count - 1] - curve->x[0]) * thirds / 3;
}

static Range range_of_third(const Curve *curve, int third) {
    const size_t end = curve_after(curve, thirds_into(curve, third + 1));
    Range range = {INFINITY, -INFINITY};
    for (size_t i = curve_after(curve, thirds_into(curve, third)); i < end; i++)
        range = (Range){fmin(range.low, curve->y[i]), fmax(range.high, curve->y[i])};
    return range;
}

/* A walk along the edges of a curve. An edge crosses the middle half of the range. */
typedef struct {
    const Curve *curve;
    Range range;
    size_t at;
    int side; /* 1 above that half, -1 below, and 0 before either is seen */
} Edges;

/* Its time, or INFINITY after the last. */
static double next_edge(Edges *edges) {
    const Curve *curve = edges->curve;
    const double quarter = (edges->range.high - edges->range.low) / 4;
    for (; edges->at < curve->count; edges->at++) {
        const double y = curve->y[edges->at];
        const int side = (y > edges->range.high - quarter) - (y < edges->range.low + quarter);
        const bool crossed = side * edges->side < 0;
        edges->side = side != 0 ? side : edges->side;
        if (crossed)
            return curve->x[edges->at];
    }
    return INFINITY;
}

static bool lies_in(Range range, double level) {
    return range.low < level && level < range.high;
}

bool phase_matters(const Criterion *criterion, const Curve *dark) {
    const Range middle = range_of_third(dark, 1);
    const Range late = range_of_third(dark, 2);
    const double swing = late.high - late.low;
    const bool by_level = criterion->only_final &&
                          (lies_in(late, criterion->above) || lies_in(late, criterion->below));
    if (swing < SUSTAINED * (middle.high - middle.low) ||
        !(by_level || swing > RIPPLE * criterion->deviation))
        return false;

    /* Edges at nearly every point are the ringing of the trapezoidal rule. */
    const size_t first = curve_after(dark, thirds_into(dark, 1));
    Edges edges = {dark, late, first};
    size_t count = 0;
    while (isfinite(next_edge(&edges)))
        count++;
    return count >= FEWEST_EDGES && count * FEWEST_POINTS_AN_EDGE <= dark->count - first;
}

/* Whether the word is that name, alone or with its bracket or value. */
static bool is_keyword(const char *word, const char *name) {
    return strncmp(word, name, strlen(name)) == 0 && strchr("(=", word[strlen(name)]);
}

/* Whether a PULSE or PWL, whose keyword is word `k`, has a corner between two times. */
static bool turns_within(const Statement *line, size_t k, Range times) {
    enum { DELAY = 2, WIDTH = 5, PERIOD = 6 };
    const bool is_pulse = is_keyword(line->words[k], "pulse");
    double time = 0;
    for (size_t place = 0; k < line->count; k++) {
        const char *bracket = strchr(line->words[k], '(');
        const double value = spice_number(bracket ? bracket + 1 : line->words[k]);
        if (is_keyword(line->words[k], "r") || is_keyword(line->words[k], "td"))
            return true;
        if (isnan(value))
            continue;
        if (is_pulse && place == PERIOD)
            return value > 0 && value < times.high;
        if (is_pulse && place >= DELAY && place <= WIDTH)
            time += value;
        else if (!is_pulse && place % 2 == 0)
            time = value;
        if (lies_in(times, time))
            return true;
        place++;
    }
    return line->is_cut;
}

static bool may_be_clock(const Statement *line, Range times) {
    static const char *const WAVES[] = {"sin", "sine", "sffm", "am", "trrandom"};
    const bool is_source = strchr("vi", *line->words[0]);
    for (size_t k = 3; k < line->count; k++) {
        const char *word = line->words[k];
        if (strstr(word, "time"))
            return true;
        for (size_t i = 0; is_source && i < COUNT_OF(WAVES); i++)
            if (is_keyword(word, WAVES[i]))
                return true;
        if (is_source && (is_keyword(word, "pulse") || is_keyword(word, "pwl")))
            return turns_within(line, k, times);
    }
    return *line->words[0] == 'a'; /* a code model may be anything */
}

bool has_clock(const Listing *listing, const Statement *dose, double start, double stop) {
    for (const Statement *line = listing->statements; line < listing->statements + listing->count;
         line++)
        if (line != dose && !strchr(".*", *line->words[0]) &&
            may_be_clock(line, (Range){start + (stop - start) / 3, stop}))
            return true;
    return false;
}

static double step_before(const Edges *edges) {
    return edges->curve->x[edges->at] - edges->curve->x[edges->at - 1];
}

/* A clocked edge is as late in the last period as in the first. An oscillator's lag adds up. */
bool drifts_apart(const Curve *dark, const Curve *again) {
    const Range range = range_of_third(dark, 2);
    Edges one = {dark, range};
    Edges other = {again, range};
    double first_lag = NAN;
    double lag = 0;
    double step = 0;
    for (;;) {
        const double time = next_edge(&one);
        const double other_time = next_edge(&other);
        if (isinf(time) || isinf(other_time))
            return lag > 2 * (first_lag + step);
        lag = fabs(time - other_time);
        first_lag = isnan(first_lag) ? lag : first_lag;
        step = fmax(step, fmax(step_before(&one), step_before(&other)));
    }
}
