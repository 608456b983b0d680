/* The training data of the product's recipe: finite-element responses to a step of generation,
 * sampled in pairs (u(t), u(t + dt)) at log-spaced t. */
#ifndef PHOTODMD_SAMPLES_H
#define PHOTODMD_SAMPLES_H

#include "trainer/cell/collection.h"
#include "trainer/physics/fem.h"

typedef struct {
    double refinement; /* divides the size of the elements; 1 suits the tolerance */
    MeshAim aim;
} Meshing;

/* A region, the shapes of generation that drive it, and how well it is to be solved. */
typedef struct {
    const Region *region;
    const Profile *profiles;
    size_t inputs; /* the number of profiles */
    double shortest_pulse, tolerance;
    Meshing meshing;
    const Collection *collection; /* of a solid region, which has one input; otherwise NULL */
} Problem;

/* Of a solid region, the state is the chance of collection, and its "nodes" are the shapes of that.
 */
typedef struct {
    Fem fem; /* of a region in one dimension */

    /* The inner product in which the DMD projects, by node: for carriers that reach the junction,
     * and for all alike. Only the `free` nodes from `first_free` on ever change. */
    double *flux_weights, *density_weights;
    size_t first_free, free;

    double pair_step; /* dt */
    size_t count;     /* of times */
    double *times;
    Matrix densities, increments; /* by node; column t * inputs + j is input j at time t */
    Matrix flux;                  /* by time and input */
    Matrix steady_densities;      /* by node and input */
    double *steady_flux;          /* by input */
} Samples;

/* The graded mesh and the tolerance in time that keep the elements well inside the tolerance. */
bool problem_discretise(Pool *pool, const Problem *problem, Fem *fem, Matrix *loads, Error *error);
double problem_step_tolerance(const Problem *problem);

/* The flux that a model is measured against, at any lifetime: the closed form to `accuracy`, or for
 * a solid region its finite elements. */
bool problem_reference(Pool *pool, const Problem *problem, size_t input, double lifetime,
                       double accuracy, Transfer *flux, Error *error);

bool samples_take(Pool *pool, const Problem *problem, Samples *samples, Error *error);

#endif
