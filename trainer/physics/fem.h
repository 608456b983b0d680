/* Galerkin finite elements for a region, linear and with consistent mass:
 *
 *     M du/dt + K u = f.
 *
 * Every vector has one entry a node. A node where u = 0 keeps its entry, at 0. */
#ifndef PHOTODMD_FEM_H
#define PHOTODMD_FEM_H

#include "base/matrix.h"
#include "trainer/physics/mesh.h"

typedef struct {
    Mesh mesh;
    Tridiagonal mass, stiffness;              /* over the unknown nodes, which start at node 1 */
    double junction_mass, junction_stiffness; /* the entries (0, 1) of the full matrices */
} Fem;

bool fem_assemble(Pool *pool, const Region *region, Mesh mesh, Fem *fem, Error *error);

/* f_i = (g, v_i). */
void fem_load(const Fem *fem, const Profile *profile, double *load);

/* Solves K u = f. */
bool fem_steady(const Fem *fem, const double *load, double *density, Error *error);

/* D u'(0), as what is left over in the weak form of node 0. This conserves charge, and is of
 * second order where the slope of the first element is of first order. `rate` is du/dt. */
double fem_flux(const Fem *fem, const double *load, const double *density, const double *rate);

#endif
