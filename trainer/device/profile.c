#include "trainer/device/profile.h"

#include "plugin/model/recurrence.h"

#include <math.h>

/* A stretch over which the shape is linear. */
typedef struct {
    double from, to, first, last;
} Piece;

/* The part of the shape's i-th segment that lies between `from` and `to`. */
static Piece piece_of(const Curve *shape, size_t i, double from, double to) {
    Piece piece = {fmax(from, shape->x[i - 1]), fmin(to, shape->x[i]), 0, 0};
    if (piece.to > piece.from) {
        double slope = (shape->y[i] - shape->y[i - 1]) / (shape->x[i] - shape->x[i - 1]);
        piece.first = shape->y[i - 1] + slope * (piece.from - shape->x[i - 1]);
        piece.last = shape->y[i - 1] + slope * (piece.to - shape->x[i - 1]);
    }
    return piece;
}

/* The mean of (a + (b - a) t) e^(z t) over t from 0 to 1, which is b phi1 - (b - a) phi2. */
static double complex weighted_mean(double a, double b, double complex z) {
    if (fabs(creal(z)) + fabs(cimag(z)) < 1e-3) {
        double complex phi2 = 1. / 2 + z * (1. / 6 + z * (1. / 24 + z / 120));
        return b * (1 + z * phi2) - (b - a) * phi2;
    }
    double complex phi1 = complex_expm1(z) / z;
    return a == b ? b * phi1 : b * phi1 - (b - a) * (phi1 - 1) / z;
}

double complex profile_integral(const Profile *profile, double from, double to, double complex rate,
                                double origin) {
    const Curve *shape = &profile->shape;
    const double complex total_rate = rate + profile->growth;
    const bool rises = creal(total_rate) > 0;
    double complex sum = 0;
    for (size_t i = curve_after(shape, from); i < shape->count && shape->x[i - 1] < to; i++) {
        /* Start at the end where the exponential is larger, so that nothing overflows. */
        Piece piece = piece_of(shape, i, from, to);
        double start = rises ? piece.to : piece.from;
        double width = piece.to - piece.from;
        double complex exponent =
            profile->offset + profile->growth * start + rate * (start - origin);
        if (creal(exponent) < -700)
            continue;
        sum += width * cexp(exponent) *
               (rises ? weighted_mean(piece.last, piece.first, -total_rate * width)
                      : weighted_mean(piece.first, piece.last, total_rate * width));
    }
    return sum;
}

void profile_moments(const Profile *profile, double left, double right, double moments[2]) {
    /* Three-point Gauss-Legendre on each piece. */
    static const double NODE[] = {0.1127016653792583, 0.5, 0.8872983346207417};
    static const double WEIGHT[] = {5. / 18, 8. / 18, 5. / 18};
    const Curve *shape = &profile->shape;
    moments[0] = moments[1] = 0;
    for (size_t i = curve_after(shape, left); i < shape->count && shape->x[i - 1] < right; i++) {
        Piece piece = piece_of(shape, i, left, right);
        for (size_t q = 0; q < COUNT_OF(NODE); q++) {
            double x = piece.from + NODE[q] * (piece.to - piece.from);
            double mass = WEIGHT[q] * (piece.to - piece.from) *
                          (piece.first + NODE[q] * (piece.last - piece.first)) *
                          exp(profile->offset + profile->growth * x);
            moments[0] += mass * (right - x) / (right - left);
            moments[1] += mass * (x - left) / (right - left);
        }
    }
}
