/* Learns both regions of a device, each to the accuracy that the whole device calls for. */
#ifndef PHOTODMD_REGIONS_H
#define PHOTODMD_REGIONS_H

#include "trainer/dmd/learn.h"

/* Fluxes are collected depths, in cm. The entries of a region that the device lacks are empty. */
typedef struct {
    Pulses pulses;
    Problem problems[SIDES];
    Reference *references[SIDES]; /* one for each shape */
    Learned learned[SIDES];
} Regions;

/* The problem that a region of the device poses. */
bool region_problem(Pool *pool, const Device *device, const Shapes *shapes, Side side,
                    Meshing meshing, Problem *problem, Error *error);

bool regions_learn(Pool *pool, const Device *device, const Shapes *shapes, Meshing meshing,
                   size_t most_states, Regions *regions, Error *error);

#endif
