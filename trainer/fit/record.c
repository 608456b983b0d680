#include "trainer/fit/record.h"

#include "trainer/fit/shot.h"

#include <math.h>

enum { FEWEST_QUIET = 8, FEWEST_SAMPLED = 100 };

static const double NOTICEABLE = 0.02; /* of the integral */
static const double NEGLIGIBLE = 1e-3; /* of the peak, and of the integral */

static double mean(const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum / (double)count;
}

/* The samples in the first half of those before the pulse is halfway up. */
static size_t count_quiet(const Curve *record) {
    const double first = trace_baseline(record);
    double swing = 0;
    for (size_t i = 0; i < record->count; i++)
        swing = fmax(swing, fabs(record->y[i] - first));
    size_t rise = 0;
    while (fabs(record->y[rise] - first) < swing / 2)
        rise++;
    return rise / 2;
}

double record_baseline(const Curve *record) {
    const size_t quiet = count_quiet(record);
    return quiet < FEWEST_QUIET ? NAN : mean(record->y, quiet);
}

bool record_is_offset(const Curve *record) {
    const size_t quiet = count_quiet(record);
    if (quiet < FEWEST_QUIET)
        return false;
    const double level = mean(record->y, quiet);
    const double doubt = trace_noise(&(Curve){quiet, record->x, record->y}) / sqrt((double)quiet);
    const double span = record->x[record->count - 1] - record->x[0];
    return fabs(level) > 4 * doubt && fabs(mean(record->y, quiet / 2) - level) < fabs(level) / 4 &&
           fabs(level) * span > NOTICEABLE * fabs(curve_integral(record));
}

/* The corners of a table that was written by hand or thinned are no noise. */
static double noise_of(const Curve *record) {
    const double step = (record->x[record->count - 1] - record->x[0]) / (double)record->count;
    for (size_t i = 1; i < record->count; i++)
        if (fabs(record->x[i] - record->x[i - 1] - step) > step / 2)
            return 0;
    return record->count < FEWEST_SAMPLED ? 0 : trace_noise(record);
}

/* How many samples can go from one end: they are within the noise, and so is their dose. */
static size_t count_dark(const Curve *record, double noise, bool from_start) {
    const double peak = largest_magnitude(record->y, record->count);
    const double level = fmin(peak / 4, 5 * noise + NEGLIGIBLE * peak);
    const double allowed = NEGLIGIBLE * curve_integral(record);
    double dose = 0;
    double variance = 0;
    size_t dark = 0;
    for (size_t k = 1; k + 1 < record->count; k++) {
        const size_t i = from_start ? k - 1 : record->count - k - 1;
        const double step = record->x[i + 1] - record->x[i];
        if (fmax(fabs(record->y[i]), fabs(record->y[i + 1])) > level)
            break;
        dose += step * (record->y[i] + record->y[i + 1]) / 2;
        variance += pow(step * noise, 2);
        if (fabs(dose) <= allowed + 2 * sqrt(variance))
            dark = k;
    }
    return dark;
}

Curve record_trim(const Curve *record) {
    const double noise = noise_of(record);
    const size_t before = count_dark(record, noise, true);
    const size_t after = count_dark(record, noise, false);
    return (Curve){record->count - before - after, record->x + before, record->y + before};
}

void record_coarsen(Curve *record, size_t most) {
    const size_t group = (record->count + most - 1) / most;
    size_t count = 0;
    for (size_t i = 0; i < record->count; i += group, count++) {
        const size_t size = i + group <= record->count ? group : record->count - i;
        record->x[count] = mean(record->x + i, size);
        record->y[count] = mean(record->y + i, size);
    }
    record->count = count;
}
