#include "trainer/physics/fem.h"

#include <math.h>
#include <string.h>

static void add_element(Tridiagonal *matrix, size_t left, const double entries[2][2]) {
    matrix->middle[left] += entries[0][0];
    matrix->above[left] += entries[0][1];
    matrix->below[left] += entries[1][0];
    matrix->middle[left + 1] += entries[1][1];
}

static Tridiagonal without_node_0(Tridiagonal full, size_t unknowns) {
    return (Tridiagonal){unknowns, full.below + 1, full.middle + 1, full.above + 1};
}

/* M_ij = (v_j, v_i),    K_ij = D (v_j', v_i') + v (v_j', v_i) + M_ij / lifetime. */
bool fem_assemble(Pool *pool, const Region *region, Mesh mesh, Fem *fem, Error *error) {
    Tridiagonal mass = tridiagonal_new(pool, mesh.count);
    Tridiagonal stiffness = tridiagonal_new(pool, mesh.count);
    if (!pool_ok(pool, error))
        return false;

    const double v = region_velocity(region);
    for (size_t i = 0; i + 1 < mesh.count; i++) {
        double h = mesh.x[i + 1] - mesh.x[i];
        double same = region->diffusivity / h + h / 3 / region->lifetime;
        double other = -region->diffusivity / h + h / 6 / region->lifetime;
        add_element(&mass, i, (const double[2][2]){{h / 3, h / 6}, {h / 6, h / 3}});
        add_element(
            &stiffness, i,
            (const double[2][2]){{same - v / 2, other + v / 2}, {other - v / 2, same + v / 2}});
    }
    size_t unknowns = mesh.count - 2;
    if (isfinite(region->contact_velocity)) {
        stiffness.middle[mesh.count - 1] += region->contact_velocity - v; /* -D u' = (S - v) u */
        unknowns++;
    }
    *fem = (Fem){mesh, without_node_0(mass, unknowns), without_node_0(stiffness, unknowns),
                 mass.above[0], stiffness.above[0]};
    return true;
}

void fem_load(const Fem *fem, const Profile *profile, double *load) {
    load[0] = 0;
    for (size_t i = 0; i + 1 < fem->mesh.count; i++) {
        double moments[2];
        profile_moments(profile, fem->mesh.x[i], fem->mesh.x[i + 1], moments);
        load[i] += moments[0];
        load[i + 1] = moments[1];
    }
}

bool fem_steady(const Fem *fem, const double *load, double *density, Error *error) {
    SCRATCH_POOL scratch = {0};
    TridiagonalLu lu = tridiagonal_lu_new(&scratch, fem->mass.size);
    if (!pool_ok(&scratch, error) ||
        !tridiagonal_factor(&lu, 0, &fem->mass, 1, &fem->stiffness, error))
        return false;
    memset(density, 0, fem->mesh.count * sizeof *density);
    memcpy(density + 1, load + 1, fem->mass.size * sizeof *density);
    tridiagonal_solve(&lu, density + 1);
    return true;
}

double fem_flux(const Fem *fem, const double *load, const double *density, const double *rate) {
    return load[0] - fem->junction_stiffness * density[1] - fem->junction_mass * rate[1];
}
