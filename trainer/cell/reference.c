#include "trainer/cell/reference.h"

#include "trainer/physics/exact.h"
#include "trainer/physics/response.h"

bool reference_region(Pool *pool, const Device *device, Side side, Fidelity fidelity,
                      Transfer *flux, Error *error) {
    SCRATCH_POOL scratch = {0};
    const Region *region = &device->regions[side];
    Device resolved = *device;
    Collection collection;
    Profile profile;
    *flux = (Transfer){0};
    resolved.shortest_pulse = fidelity.shortest_time;
    if (region_is_solid(device, side))
        return collection_solve(&scratch, &resolved, fidelity.degree, &collection, error) &&
               collection_transfer(pool, &collection, region->lifetime, flux, error);
    return !region_exists(region) ||
           (device_profile(&scratch, device, side, &profile, error) &&
            exact_transfer(pool, region, &profile, AT_JUNCTION, fidelity.shortest_time,
                           fidelity.accuracy, flux, error));
}

bool reference_device(Pool *pool, const Device *device, double shortest_time, Transfer *transfer,
                      Error *error) {
    SCRATCH_POOL scratch = {0};
    Transfer delayed[SIDES];
    double prompt = 0;
    for (Side side = 0; side < SIDES; side++)
        if (!reference_region(&scratch, device, side,
                              (Fidelity){shortest_time, EXACT_ACCURACY, FINE_DEGREE},
                              &delayed[side], error))
            return false;
    if (!device_prompt_depth(device, &prompt, error) ||
        !transfer_sum(pool, prompt, delayed, SIDES, transfer, error))
        return false;
    transfer_scale(transfer, device_current_per_depth(device));
    return true;
}
