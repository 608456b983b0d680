/* The nodes on which drift-diffusion is solved, from the anode to the cathode. */
#ifndef PHOTODMD_GRID_H
#define PHOTODMD_GRID_H

#include "base/pool.h"
#include "plugin/nonlinear/stack.h"

typedef struct {
    double x;  /* from the metallurgical junction */
    Side side; /* of the cell from here to the next node */
    const Layer *layer;
    double doping,
        lit; /* over the node's share: donors less acceptors, and the relative generation */
} GridNode;

typedef struct {
    size_t count;
    GridNode *nodes;
} DriftGrid;

/* Graded from every border of a layer. `growth` is that of the cells from one to the next. */
bool grid_new(Pool *pool, const Stack *stack, double growth, DriftGrid *grid, Error *error);

#endif
