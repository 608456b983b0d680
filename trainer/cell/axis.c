#include "trainer/cell/axis.h"

#include <math.h>

enum { LOAD_SLICES = 96 }; /* of an element */

static const struct {
    double nodes[MOST_DEGREE + 1], weights[MOST_DEGREE + 1];
} LOBATTO[MOST_DEGREE + 1] = {
    [2] = {{0, 0.5, 1}, {1. / 6, 2. / 3, 1. / 6}},
    [3] = {{0, 0.27639320225002103, 0.72360679774997897, 1}, {1. / 12, 5. / 12, 5. / 12, 1. / 12}},
    [4] = {{0, 0.17267316464601143, 0.5, 0.82732683535398857, 1},
           {1. / 20, 49. / 180, 16. / 45, 49. / 180, 1. / 20}},
};

/* The distance of border k from the fine end, among `count` that end at `length`. */
static double graded(double length, double fine, size_t k, size_t count) {
    if (k == 0 || k == count)
        return k == 0 ? 0 : length;
    return fine * pow(length / fine, (double)(k - 1) / (double)(count - 1));
}

static void add_stretch(Borders *borders, double length, Grading grading, bool grows) {
    const double start = borders->x[borders->elements];
    const double fine = fmax(grading.fine, 1e-12 * length); /* which bounds the count */
    const size_t count =
        length < 1.5 * fine ? 1 : 1 + (size_t)ceil(log(length / fine) / log(grading.ratio));
    for (size_t k = 1; k <= count; k++)
        borders->x[++borders->elements] =
            start + (grows ? graded(length, fine, k, count)
                           : length - graded(length, fine, count - k, count));
}

void borders_grow(Borders *borders, double length, Grading grading) {
    add_stretch(borders, length, grading, true);
}

void borders_shrink(Borders *borders, double length, Grading grading) {
    add_stretch(borders, length, grading, false);
}

/* The polynomial that is 1 at node i of an element and 0 at the others, for t from 0 to 1. */
static double shape(size_t degree, size_t i, double t, double *slope) {
    const double *nodes = LOBATTO[degree].nodes;
    double value = 1;
    double derivative = 0;
    for (size_t j = 0; j <= degree; j++) {
        if (j == i)
            continue;
        derivative = (derivative * (t - nodes[j]) + value) / (nodes[i] - nodes[j]);
        value *= (t - nodes[j]) / (nodes[i] - nodes[j]);
    }
    if (slope)
        *slope = derivative;
    return value;
}

/* Fills in M, and G with K = G^T G: a row for the slope at each node of each element. */
static void assemble(CellAxis *axis, Matrix root) {
    const size_t p = axis->degree;
    for (size_t e = 0; e < axis->borders.elements; e++) {
        const double h = axis->borders.x[e + 1] - axis->borders.x[e];
        for (size_t q = 0; q <= p; q++) {
            axis->mass[e * p + q] += h * LOBATTO[p].weights[q];
            for (size_t i = 0; i <= p; i++) {
                double slope = 0;
                shape(p, i, LOBATTO[p].nodes[q], &slope);
                *matrix_at(root, e * (p + 1) + q, e * p + i) =
                    slope * sqrt(LOBATTO[p].weights[q] / h);
            }
        }
    }
}

/* The rates span up to 16 decades. As the squared singular values of G M^(-1/2), the lowest keep
 * half their digits, where an eigensolver would leave them none. */
bool axis_new(Pool *pool, const Borders *borders, size_t degree, double escape, CellAxis *axis,
              Error *error) {
    SCRATCH_POOL scratch = {0};
    const size_t nodes = borders->elements * degree + 1;
    const size_t unknowns = nodes - (isinf(escape) != 0);
    *axis = (CellAxis){*borders,
                       degree,
                       nodes,
                       pool_array(pool, nodes, sizeof(double)),
                       matrix_new(pool, nodes, unknowns),
                       pool_array(pool, unknowns, sizeof(double))};
    Matrix root = matrix_new(&scratch, borders->elements * (degree + 1) + 1, nodes);
    Svd svd;
    if (!pool_ok(pool, error) || !pool_ok(&scratch, error))
        return false;
    assemble(axis, root);
    *matrix_at(root, root.rows - 1, nodes - 1) = sqrt(escape);
    root.columns = unknowns;
    for (size_t j = 0; j < unknowns; j++)
        for (size_t i = 0; i < root.rows; i++)
            *matrix_at(root, i, j) /= sqrt(axis->mass[j]);
    if (!matrix_svd(&scratch, root, &svd, error))
        return false;
    for (size_t m = 0; m < unknowns; m++) {
        axis->rates[m] = svd.values[m] * svd.values[m];
        for (size_t i = 0; i < unknowns; i++)
            *matrix_at(axis->modes, i, m) = *matrix_at(svd.vt, m, i) / sqrt(axis->mass[i]);
    }
    return true;
}

/* Light may be absorbed within a sliver of an element. So each slice takes the exact integral of g,
 * and the slices crowd toward both ends. */
void axis_load(const CellAxis *axis, const Profile *profile, double origin, double direction,
               double *load) {
    const size_t p = axis->degree;
    for (size_t e = 0; e < axis->borders.elements; e++) {
        const double start = axis->borders.x[e];
        const double h = axis->borders.x[e + 1] - start;
        double from = 0;
        for (int slice = 1; slice <= LOAD_SLICES; slice++) {
            const double to = (1 - cos(M_PI * slice / LOAD_SLICES)) / 2;
            const double ends[] = {direction * (start + h * from - origin),
                                   direction * (start + h * to - origin)};
            const double lower = fmax(0, fmin(ends[0], ends[1]));
            const double upper = fmax(ends[0], ends[1]);
            const double mass =
                upper > lower ? creal(profile_integral(profile, lower, upper, 0, 0)) : 0;
            for (size_t i = 0; i <= p; i++)
                load[e * p + i] += mass * shape(p, i, (from + to) / 2, NULL);
            from = to;
        }
    }
}

Matrix axis_sample(Pool *pool, const CellAxis *axis, const double *positions, size_t count) {
    const double *x = axis->borders.x;
    Matrix shapes = matrix_new(pool, count, axis->nodes);
    for (size_t k = 0; k < count && !pool->failed; k++) {
        size_t e = 0;
        while (e + 1 < axis->borders.elements && x[e + 1] < positions[k])
            e++;
        for (size_t i = 0; i <= axis->degree; i++)
            *matrix_at(shapes, k, e * axis->degree + i) =
                shape(axis->degree, i, (positions[k] - x[e]) / (x[e + 1] - x[e]), NULL);
    }
    return matrix_product(pool, shapes, AS_IS, axis->modes, AS_IS);
}
