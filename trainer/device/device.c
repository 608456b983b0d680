#include "trainer/device/device.h"

#include <math.h>

double region_velocity(const Region *region) {
    return region->mobility * region->field;
}

double region_peclet(const Region *region) {
    return fabs(region_velocity(region)) * region->length / region->diffusivity;
}

double device_depth(const Device *device, Side side, double x) {
    double p_length = device->regions[SIDE_P].length;
    return side == SIDE_P ? p_length - x : p_length + device->depletion_width + x;
}

double device_thickness(const Device *device) {
    return device_depth(device, SIDE_N, device->regions[SIDE_N].length);
}

/* The generation from the depth `origin` on, over `length`, deeper (1) or shallower (-1). */
static bool slice(Pool *pool, const Device *device, double origin, double direction, double length,
                  Profile *profile, Error *error) {
    const Curve uniform = {1, (double[]){0}, (double[]){1}};
    const Curve *table = device->profile.count > 0 ? &device->profile : &uniform;
    Curve shape = curve_new(pool, table->count + 2);
    if (!pool_ok(pool, error))
        return false;

    /* An end takes its value from just inside, in case the table jumps there. */
    const double inside = 1e-12 * length;
    size_t count = 0;
    shape.y[count++] = curve_at(table, origin + direction * inside);
    for (size_t k = 0; k < table->count; k++) {
        size_t i = direction > 0 ? k : table->count - 1 - k;
        double x = direction * (table->x[i] - origin);
        if (x > inside && x < length - inside) {
            shape.x[count] = x;
            shape.y[count++] = table->y[i];
        }
    }
    shape.x[count] = length;
    shape.y[count++] = curve_at(table, origin + direction * (length - inside));
    shape.count = count;
    *profile = (Profile){shape, -origin / device->absorption_length,
                         -direction / device->absorption_length};
    return true;
}

bool device_profile(Pool *pool, const Device *device, Side side, Profile *profile, Error *error) {
    return slice(pool, device, device_depth(device, side, 0), side == SIDE_N ? 1 : -1,
                 device->regions[side].length, profile, error);
}

bool device_prompt_depth(const Device *device, double *depth, Error *error) {
    SCRATCH_POOL scratch = {0};
    Profile profile;
    if (!slice(&scratch, device, device_depth(device, SIDE_P, 0), 1, device->depletion_width,
               &profile, error))
        return false;
    *depth = creal(profile_integral(&profile, 0, device->depletion_width, 0, 0));
    return true;
}

bool device_shapes(Pool *pool, const Device *device, const Curve *tables, size_t count,
                   Shapes *shapes, Error *error) {
    *shapes = (Shapes){count, pool_array(pool, count, sizeof(double))};
    for (Side side = 0; side < SIDES; side++)
        if (region_exists(&device->regions[side]))
            shapes->profiles[side] = pool_array(pool, count, sizeof(Profile));
    if (!pool_ok(pool, error))
        return false;

    Device lit = *device;
    for (size_t j = 0; j < count; j++) {
        if (tables) {
            lit.profile = tables[j];
            lit.absorption_length = INFINITY;
        }
        for (Side side = 0; side < SIDES; side++)
            if (shapes->profiles[side] &&
                !device_profile(pool, &lit, side, &shapes->profiles[side][j], error))
                return false;
        if (!device_prompt_depth(&lit, &shapes->prompt_depths[j], error))
            return false;
    }
    return true;
}

double device_current_per_depth(const Device *device) {
    return ELEMENTARY_CHARGE * device->area * device->generation * DOSE_RATE_PER_VOLT;
}
