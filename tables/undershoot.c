#include "tables/undershoot.h"

#include <math.h>

static const double NOTICEABLE = 0.01; /* of the positive area */
static const double DEVIATIONS = 5;

static double area_before(const Curve *trace, size_t i) {
    return (trace->x[i] - trace->x[i - 1]) * (trace->y[i] + trace->y[i - 1]) / 2;
}

/* A stretch runs from a highest point of the running integral to its lowest before the next. Gives
 * the fall. `next` is where the integral passes the highest point again. */
static double find_stretch(const Curve *trace, size_t top, size_t *bottom, size_t *next) {
    double sum = 0;
    double lowest = 0;
    *bottom = top;
    for (*next = top + 1; *next < trace->count; ++*next) {
        sum += area_before(trace, *next);
        if (sum >= 0)
            break;
        if (sum < lowest) {
            lowest = sum;
            *bottom = *next;
        }
    }
    return -lowest;
}

Undershoot undershoot_remove(Curve *trace, double noise) {
    Undershoot found = {0};
    double positive = 0;
    double squares = 0;
    for (size_t i = 1; i < trace->count; i++) {
        positive += fmax(0, area_before(trace, i));
        squares += pow(trace->x[i] - trace->x[i - 1], 2);
    }
    const double least = fmax(NOTICEABLE * positive, DEVIATIONS * noise * sqrt(squares));
    for (size_t top = 0, bottom = 0, next = 0; positive > 0 && top + 1 < trace->count; top = next) {
        const double fall = find_stretch(trace, top, &bottom, &next);
        if (fall <= least)
            continue;
        if (found.share == 0)
            found.start = trace->x[top];
        found.share += fall / positive;
        for (size_t i = top; i <= bottom; i++)
            if (trace->y[i] < DEVIATIONS * noise) /* a later pulse stays */
                trace->y[i] = 0;
        next = bottom;
    }
    return found;
}
