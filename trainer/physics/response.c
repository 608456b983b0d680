#include "trainer/physics/response.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { CACHE_SLOTS = 64 };

/* Steps that have been prepared, by their length. Most drives use only a few lengths. */
typedef struct {
    double lengths[CACHE_SLOTS];
    RecurrenceStep steps[CACHE_SLOTS];
} StepCache;

/* Lengths that differ by a power of two never share a slot. */
static size_t cache_slot(double length) {
    uint64_t bits = 0;
    memcpy(&bits, &length, sizeof bits);
    return (size_t)((bits >> 52) + ((bits << 12) >> 32) * UINT64_C(2654435761) / 65536) %
           CACHE_SLOTS;
}

/* Adds the output of modes that fit into one recurrence. */
static void add_bank(const Transfer *bank, double shift, const Drive *drive, StepCache *cache,
                     double *output) {
    double state[RECURRENCE_STATES] = {0};
    double before = 0;
    for (size_t slot = 0; slot < CACHE_SLOTS; slot++)
        cache->lengths[slot] = NAN;
    for (size_t i = 0; i < drive->count; i++) {
        size_t slot = cache_slot(drive->lengths[i]);
        if (cache->lengths[slot] != drive->lengths[i]) {
            cache->lengths[slot] = drive->lengths[i];
            recurrence_prepare(bank, shift, drive->lengths[i], &cache->steps[slot]);
        }
        output[i] +=
            recurrence_advance(&cache->steps[slot], state, state, before, drive->values[i]);
        before = drive->values[i];
    }
}

bool response_to_drive(const Transfer *transfer, double shift, const Drive *drive, double *output,
                       Error *error) {
    SCRATCH_POOL scratch = {0};
    StepCache *cache = pool_array(&scratch, 1, sizeof *cache);
    if (!pool_ok(&scratch, error))
        return false;
    for (size_t i = 0; i < drive->count; i++)
        output[i] = transfer->direct * drive->values[i];
    for (size_t next = 0; next < transfer->count;) {
        Transfer bank = {.modes = &transfer->modes[next]};
        for (size_t states = 0; next < transfer->count; next++, bank.count++) {
            states += mode_states(&transfer->modes[next]);
            if (states > RECURRENCE_STATES)
                break;
        }
        add_bank(&bank, shift, drive, cache, output);
    }
    return true;
}

/* Differences of evenly spaced times vary in their last bits. Rounded to 30 bits, they repeat. */
static double rounded(double length) {
    int exponent = 0;
    double fraction = frexp(length, &exponent);
    return ldexp(round(ldexp(fraction, 30)), exponent - 30);
}

static void drive_append(Drive *drive, double *now, double time, double value) {
    double previous = drive->count > 0 ? drive->values[drive->count - 1] : 0;
    if (drive->count > 0 && time == *now && value == previous)
        return;
    drive->lengths[drive->count] = rounded(time - *now);
    drive->values[drive->count++] = value;
    *now = time;
}

/* The drive that follows `input`, which is 0 outside its points, and also stops at each of the
 * ascending `times`. stops[i] is the step that ends at times[i]. */
static bool drive_from_curve(Pool *pool, const Curve *input, const double *times, size_t count,
                             Drive *drive, size_t *stops, Error *error) {
    size_t capacity = input->count + count + 2;
    *drive = (Drive){0, pool_array(pool, capacity, sizeof(double)),
                     pool_array(pool, capacity, sizeof(double))};
    if (!pool_ok(pool, error))
        return false;

    double now = fmin(input->x[0], count > 0 ? times[0] : INFINITY);
    size_t next = 0;
    for (size_t i = 0; i < count; i++) {
        for (; next < input->count && input->x[next] <= times[i]; next++) {
            if (next == 0)
                drive_append(drive, &now, input->x[0], 0);
            drive_append(drive, &now, input->x[next], input->y[next]);
        }
        double value = 0;
        if (next > 0 && next < input->count)
            value = curve_at(&(Curve){2, &input->x[next - 1], &input->y[next - 1]}, times[i]);
        else if (next > 0 && times[i] == input->x[next - 1])
            value = input->y[next - 1];
        else if (next > 0)
            drive_append(drive, &now, now, 0);
        drive_append(drive, &now, times[i], value);
        stops[i] = drive->count - 1;
    }
    return true;
}

bool response_to_curve(const Transfer *transfer, const Curve *input, Curve *output, Error *error) {
    SCRATCH_POOL scratch = {0};
    Drive drive;
    size_t *stops = pool_array(&scratch, output->count, sizeof *stops);
    if (!drive_from_curve(&scratch, input, output->x, output->count, &drive, stops, error))
        return false;
    double *values = pool_array(&scratch, drive.count, sizeof *values);
    if (!pool_ok(&scratch, error) || !response_to_drive(transfer, 0, &drive, values, error))
        return false;
    for (size_t i = 0; i < output->count; i++)
        output->y[i] = values[stops[i]];
    return true;
}

bool transfer_sum(Pool *pool, double direct, const Transfer *terms, size_t count, Transfer *sum,
                  Error *error) {
    size_t modes = 0;
    for (size_t j = 0; j < count; j++)
        modes += terms[j].count;
    *sum = (Transfer){direct, 0, pool_array(pool, modes, sizeof(Mode))};
    if (!pool_ok(pool, error))
        return false;
    for (size_t j = 0; j < count; j++) {
        sum->direct += terms[j].direct;
        for (size_t k = 0; k < terms[j].count; k++)
            sum->modes[sum->count++] = terms[j].modes[k];
    }
    return true;
}

void transfer_scale(Transfer *transfer, double factor) {
    transfer->direct *= factor;
    for (size_t k = 0; k < transfer->count; k++)
        transfer->modes[k].residue *= factor;
}

double transfer_slowest_time(const Transfer *transfer) {
    double slowest = 0;
    for (size_t k = 0; k < transfer->count; k++)
        slowest = fmax(slowest, -1 / creal(transfer->modes[k].pole));
    return slowest;
}
