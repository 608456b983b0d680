/* Over a step h in which the input goes linearly from g0 to g1, with x = pole h,
 *
 *     z1 = e^x z0 + h (phi1 g0 + phi2 (g1 - g0)),
 *     phi1 = (e^x - 1) / x,    phi2 = (phi1 - 1) / x.
 *
 * Unlike the plugin's recurrence, this gives the state itself, and keeps its digits far below the
 * steady value, where a short pulse leaves a slow mode. */
#include "trainer/learn/filter.h"

#include "plugin/model/recurrence.h"

#include <math.h>

static const double SMALL = 1e-4;   /* |x|^2 below which five terms of phi2 are good to 1e-13 */
static const double FLUSH = 1e-150; /* keeps a decayed state from turning subnormal */

static double complex advance(double complex z, double complex pole, double h, double from,
                              double to) {
    const double complex x = pole * h;
    const double size = creal(x) * creal(x) + cimag(x) * cimag(x);
    double complex phi1 = 0;
    double complex phi2 = 0;
    if (size < SMALL) {
        phi2 = 1. / 2 + x * (1. / 6 + x * (1. / 24 + x * (1. / 120 + x / 720)));
        phi1 = 1 + x * phi2;
    } else {
        const double complex inverse = conj(x) / size;
        phi1 = complex_expm1(x) * inverse;
        phi2 = (phi1 - 1) * inverse;
    }
    z += x * phi1 * z + h * (phi1 * from + phi2 * (to - from));
    return fabs(creal(z)) + fabs(cimag(z)) < FLUSH ? 0 : z;
}

double filter_input(const Curve *input, double time) {
    return time < input->x[0] || time > input->x[input->count - 1] ? 0 : curve_at(input, time);
}

void filter_run(const Curve *input, double complex pole, const double *times, size_t count,
                double delay, double complex *states) {
    const double *x = input->x;
    const double *y = input->y;
    double complex z = 0;
    double now = x[0];
    double level = y[0];
    size_t next = 1;
    for (size_t i = 0; i < count; i++) {
        const double time = times[i] - delay;
        for (; next < input->count && x[next] <= time; next++) {
            z = advance(z, pole, x[next] - now, level, y[next]);
            now = x[next];
            level = y[next];
        }
        if (time > now) {
            const bool ended = next == input->count;
            const double to =
                ended ? 0 : level + (y[next] - level) * (time - now) / (x[next] - now);
            z = advance(z, pole, time - now, ended ? 0 : level, to);
            now = time;
            level = to;
        }
        states[i] = z;
    }
}
