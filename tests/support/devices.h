/* Devices and pulses for tests, and what the closed form says of them. */
#ifndef PHOTODMD_DEVICES_H
#define PHOTODMD_DEVICES_H

#include "tests/support/harness.h"
#include "trainer/physics/exact.h"
#include "trainer/physics/response.h"

/* q * 1e-4 cm2 * 4.3e13 * 1e9 rad/s, in A per cm of collected depth. */
#define CURRENT_PER_DEPTH (1.602176634e-19 * 1e-4 * 4.3e22)

/* The text of the paper's diode, named dut, with further lines for [device] and [n_region]. */
char *paper_diode(const char *device_lines, const char *region_lines);
#define PAPER_FIELD "mobility = 464 cm2/Vs\nfield = -20 V/cm\n"

/* A junction named dut, drawn from the whole range that the trainer is meant to serve. */
char *random_device(void);

/* A junction in a p substrate. Lengths are in um, and a spacing of INFINITY leaves it alone. */
typedef struct {
    double x_size, y_size, depth, trench_depth, spacing, length, diffusivity, lifetime;
} Box;

/* Its text, named dut and with no depletion width, with further lines for [p_region]. */
char *box_device(Box box, const char *region_lines);

/* One from 50 nm to 1 mm, with sides in a ratio of up to 100, on up to 1 mm of substrate. */
char *random_box_device(void);

Device device_from(const char *text);
Device library_device(const char *name);

/* Writes dut.ini, trains it into dut.lib, and returns the device. */
Device train(const char *text);

/* Of height 1, with edges of a tenth of the width. */
Curve trapezoid(double start, double width);

/* The current at the times of `at`, for a dose in volts. */
Curve exact_current(const Device *device, const Curve *dose, const Curve *at);

/* H(j 2 pi frequency), straight from the Laplace domain, at zero bias. */
double complex exact_gain(const Device *device, double frequency);

/* The largest difference over the largest magnitude of the reference. */
double error_of_peak(const Curve *curve, const Curve *reference);

/* Reads a file of numbers under one line of names, and gives one column against the first. */
Curve read_column(const char *path, size_t column);

/* Two columns under a header, at full precision. */
void write_columns(const char *path, const char *header, const Curve *curve);

#endif
