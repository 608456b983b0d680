/* Numbers that carry their derivatives by four unknowns, so that a formula gives its own Jacobian.
 */
#ifndef PHOTODMD_DUAL_H
#define PHOTODMD_DUAL_H

#include <math.h>

enum { SLOPES = 4 };

typedef struct {
    double value, by[SLOPES];
} Dual;

static inline Dual constant(double value) {
    return (Dual){value};
}

static inline Dual unknown(double value, int which) {
    Dual dual = {value};
    dual.by[which] = 1;
    return dual;
}

/* A function of a and b, from its value and its derivative by each. */
static inline Dual chain2(double value, double by_a, Dual a, double by_b, Dual b) {
    Dual dual = {value};
    for (int k = 0; k < SLOPES; k++)
        dual.by[k] = by_a * a.by[k] + by_b * b.by[k];
    return dual;
}

static inline Dual chain(double value, double by_a, Dual a) {
    Dual dual = {value};
    for (int k = 0; k < SLOPES; k++)
        dual.by[k] = by_a * a.by[k];
    return dual;
}

/* factor a + offset. */
static inline Dual affine(double factor, Dual a, double offset) {
    return chain(factor * a.value + offset, factor, a);
}

/* x a + y b. */
static inline Dual mix(double x, Dual a, double y, Dual b) {
    return chain2(x * a.value + y * b.value, x, a, y, b);
}

static inline Dual plus(Dual a, Dual b) {
    return mix(1, a, 1, b);
}

static inline Dual minus(Dual a, Dual b) {
    return mix(1, a, -1, b);
}

static inline Dual times(Dual a, Dual b) {
    return chain2(a.value * b.value, b.value, a, a.value, b);
}

static inline Dual over(Dual a, Dual b) {
    const double inverse = 1 / b.value;
    return chain2(a.value * inverse, inverse, a, -a.value * inverse * inverse, b);
}

static inline Dual inverse_of(Dual a) {
    const double inverse = 1 / a.value;
    return chain(inverse, -inverse * inverse, a);
}

static inline Dual root_of(Dual a) {
    const double root = sqrt(a.value);
    return chain(root, 0.5 / root, a);
}

/* Near a where that is well above `knee`, and falls smoothly toward 0 below. */
static inline Dual above_zero(Dual a, double knee) {
    const double root = sqrt(a.value * a.value + knee * knee);
    const double value = a.value > 0 ? (a.value + root) / 2 : knee * knee / (2 * (root - a.value));
    return chain(value, value / root, a);
}

#endif
