#include "tests/support/shots.h"

Shot make_shot(const Device *device, double width, double stop, size_t count, double delay,
               double noise) {
    const Curve late = trapezoid(delay, width);
    Curve times = curve_new(pool, count);
    for (size_t i = 0; i < count; i++)
        times.x[i] = stop * (1.1 * (double)i / (double)(count - 1) - 0.1);
    Shot shot = {"shot", curve_trapezoid(pool, 0, width, 1e9),
                 exact_current(device, &late, &times)};
    const double peak = largest_magnitude(shot.current.y, count);
    for (size_t i = 0; i < count; i++)
        shot.current.y[i] += noise * peak * random_normal();
    return shot;
}
