#include "trainer/paper/inputs.h"

#include <math.h>

enum { BUMPS = 10 };

static const double PEAK = 2.15;  /* of the generation */
static const double K = 3 * M_PI; /* the manufactured solution's wave number */

const Experiment EXPERIMENTS[] = {
    {"step", 1024, 0.0025 / 5, 0, 6, {2, 4, 6, 8, 10, 12}},
    {"manufactured", 512, 0.005 / 5, 1.0 / (BUMPS - 2), 5, {10, 15, 20, 25, 30}},
    {"manufactured_wide", 512, 0.005 / 5, 0.5, 5, {10, 15, 20, 25, 30}},
};

Region paper_region(double field) {
    return (Region){.length = 1,
                    .diffusivity = 0.063,
                    .lifetime = 3.92,
                    .mobility = 0.063,
                    .field = field,
                    .contact_velocity = INFINITY};
}

double manufactured_density(double x, double t) {
    return t * exp(-2 * t) * sin(K * x);
}

double manufactured_flux(const Region *region, double x, double t) {
    return region->diffusivity * t * exp(-2 * t) * K * cos(K * x);
}

typedef double Amplitude(const Region *region, size_t term, double t);

/* A ramp up and a plateau, then a plateau and a ramp down, in quarters of a microsecond. */
static double piecewise_linear(const Region *region, size_t term, double t) {
    double quarters = 20 * t;
    if (quarters < 2)
        return PEAK * fmin(quarters, 1);
    return quarters >= 5 && quarters < 7 ? PEAK * fmin(7 - quarters, 1) : 0;
}

static double microsecond_step(const Region *region, size_t term, double t) {
    return t < 0.2 ? PEAK : 0;
}

/* Bump i is on for 0.5 us, from i times 5 us. */
static double bump_in_turn(const Region *region, size_t term, double t) {
    return t >= (double)term && t < (double)term + 0.1 ? PEAK : 0;
}

/* What multiplies sin(K x) and cos(K x) in the generation of the manufactured solution. */
static double manufactured(const Region *region, size_t term, double t) {
    if (term == 1)
        return t * exp(-2 * t) * region_velocity(region) * K;
    return exp(-2 * t) * (1 - 2 * t + t * (region->diffusivity * K * K + 1 / region->lifetime));
}

/* Leaves the profiles at 1. */
static Input sample(Pool *pool, const Experiment *experiment, const Mesh *mesh, size_t terms,
                    double duration, Amplitude *amplitude, const Region *region) {
    const size_t steps = (size_t)lround(duration / experiment->step);
    const double inside = 1e-9; /* of a step, to be on the right side of a jump */
    Input input = {matrix_new(pool, mesh->count, terms), matrix_new(pool, terms, steps),
                   matrix_new(pool, terms, steps)};
    for (size_t j = 0; j < terms && !pool->failed; j++) {
        for (size_t i = 0; i < mesh->count; i++)
            *matrix_at(input.profiles, i, j) = 1;
        for (size_t k = 0; k < steps; k++) {
            *matrix_at(input.first, j, k) =
                amplitude(region, j, ((double)k + inside) * experiment->step);
            *matrix_at(input.last, j, k) =
                amplitude(region, j, ((double)k + 1 - inside) * experiment->step);
        }
    }
    return input;
}

Input paper_training_input(Pool *pool, const Experiment *experiment, const Mesh *mesh) {
    if (experiment->window == 0)
        return sample(pool, experiment, mesh, 1, 1, piecewise_linear, NULL);
    Input input = sample(pool, experiment, mesh, BUMPS, BUMPS, bump_in_turn, NULL);
    for (size_t j = 0; j < BUMPS && !pool->failed; j++) {
        for (size_t i = 0; i < mesh->count; i++) {
            double offset = (mesh->x[i] - (double)j / (BUMPS - 1)) / experiment->window;
            *matrix_at(input.profiles, i, j) =
                fabs(offset) <= 0.5 ? cos(M_PI * offset) * exp(-16 * offset * offset) : 0;
        }
    }
    return input;
}

Input paper_test_input(Pool *pool, const Experiment *experiment, const Region *region,
                       const Mesh *mesh) {
    if (experiment->window == 0)
        return sample(pool, experiment, mesh, 1, 1, microsecond_step, region);
    Input input = sample(pool, experiment, mesh, 2, 1, manufactured, region);
    for (size_t i = 0; i < mesh->count && !pool->failed; i++) {
        *matrix_at(input.profiles, i, 0) = sin(K * mesh->x[i]);
        *matrix_at(input.profiles, i, 1) = cos(K * mesh->x[i]);
    }
    return input;
}
