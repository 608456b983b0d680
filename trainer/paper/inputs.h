/* The experiments of Hanson, Bochev and Paskaleva, and their inputs as printed.
 *
 * Units are the paper's: the length of the region is 1, and the unit of time is 5 us. */
#ifndef PHOTODMD_INPUTS_H
#define PHOTODMD_INPUTS_H

#include "base/matrix.h"
#include "trainer/physics/mesh.h"

#define PAPER_TIME_UNIT 5e-6 /* s */
#define PAPER_FIELD (-23.84)

enum { MOST_ORDERS = 6 };

typedef struct {
    const char *name;
    size_t elements;
    double step;   /* between samples */
    double window; /* of the training bumps; 0 for the experiment with uniform generation */
    size_t order_count, orders[MOST_ORDERS];
} Experiment;

enum { EXPERIMENT_COUNT = 3 };
extern const Experiment EXPERIMENTS[EXPERIMENT_COUNT];

/* Generation at the nodes: profiles times their amplitudes, which are linear over each step. */
typedef struct {
    Matrix profiles;    /* by node and term */
    Matrix first, last; /* by term and step: just after its start, and just before its end */
} Input;

Region paper_region(double field);

/* The callers check the pool. */
Input paper_training_input(Pool *pool, const Experiment *experiment, const Mesh *mesh);
Input paper_test_input(Pool *pool, const Experiment *experiment, const Region *region,
                       const Mesh *mesh);

/* u = t e^(-2t) sin(3 pi x), and D du/dx. */
double manufactured_density(double x, double t);
double manufactured_flux(const Region *region, double x, double t);

#endif
