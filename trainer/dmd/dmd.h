/* Dynamic Mode Decomposition with control, on any set of snapshot pairs:
 *
 *     X' = A X + B G = [A B] S,    S = U Sigma V^T,    X' = Uhat Sigmahat Vhat^T. */
#ifndef PHOTODMD_DMD_H
#define PHOTODMD_DMD_H

#include "base/matrix.h"

/* One pair a column. The pairs need not follow each other in time. */
typedef struct {
    Matrix states;  /* X, n by m */
    Matrix targets; /* X', or X' - X if `incremental`; n by m */
    Matrix inputs;  /* G, q by m */
    bool incremental;
} Snapshots;

/* The two decompositions, which serve every order. */
typedef struct {
    Snapshots snapshots;
    Svd samples;    /* of S */
    Svd successors; /* of X' */
} Dmd;

/* z' = a z + b g, with the state u = basis z. From incremental snapshots, z' - z = a z + b g. */
typedef struct {
    Matrix a, b, basis; /* r by r, r by q, n by r */
} DmdModel;

/* `dmd` refers to the matrices of `snapshots`, and the model to those of `dmd`. */
bool dmd_decompose(Pool *pool, const Snapshots *snapshots, Dmd *dmd, Error *error);

/* Keeps p singular values of S and r of X'. */
bool dmd_reduce(Pool *pool, const Dmd *dmd, size_t p, size_t r, DmdModel *model, Error *error);

/* How many singular values are above `fraction` of the largest. */
size_t dmd_rank(const Svd *svd, double fraction);

#endif
