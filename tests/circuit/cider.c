/* Drift-diffusion and the whole nonlinear diode, against CIDER, which is ngspice's own solver. */
#include "tests/support/diodes.h"
#include "tests/support/spice.h"
#include "trainer/device/layers.h"
#include "trainer/drift/transient.h"

static const double AREA = 1e-4;
static const double BIASES[] = {-5, -1, 0.3, 0.5, 0.7};

/* Switched from 10 mA forward to 5 V reverse, through 500 ohm. */
#define SWITCH "Vs s 0 pwl(0 5.75 1n 5.75 1.1n -5)\nRs s a 500\n"

static const char *cider(void) {
    return fmt("%sD1 a 0 cider\n", cider_model(200));
}

static Stack twin_stack(void) {
    const Device device = device_from(TWIN_DIODE);
    return device_stack(&device);
}

typedef struct {
    double current, capacitance;
} Dark;

static Dark dark_of(const char *diode, double bias) {
    const char *log =
        spice(fmt("%s.options gmin=1e-20 abstol=1e-18\nVa a 0 %g ac 1\n", diode, bias),
              "op\nprint i(va)\nac lin 1 1k 1k\nprint imag(i(va))");
    return (Dark){number_after(log, "i(va) ="), -number_after(log, "imag(i(va)) =") / (2e3 * M_PI)};
}

START_TEST(the_dark_current_and_capacitance_are_its) {
    const Stack stack = twin_stack();
    const Dark expected = dark_of(cider(), BIASES[_i]);
    const Trial trial =
        trial_of(&(KnownShot){.width = 1e-9, .reverse_bias = -BIASES[_i], .stop = 1e-9});
    Passage passage;
    double capacitance = 0;
    must(drift_run(pool, &stack, DRIFT_GROWTH, &trial, NULL, &passage, error));
    must(drift_capacitance(&stack, BIASES[_i], &capacitance, error));
    assert_close(AREA * passage.dark, expected.current, 0.03);
    if (BIASES[_i] < 0.4) /* further forward, not all of the stored charge comes back */
        assert_close(AREA * capacitance, expected.capacitance, 0.03);
}
END_TEST

static void check_recovery(const Curve *current, double tolerance) {
    const Curve expected = spice_curve(fmt("%s" SWITCH, cider()), "tran 0.2n 200n", "i(vs)");
    ck_assert_double_le(
        error_of_peak(&(Curve){1, current->x, current->y}, &(Curve){1, expected.x, expected.y}),
        tolerance);
    const Signature found = signature_of(current);
    const Signature wanted = signature_of(&expected);
    ck_assert_double_le(signature_error(found, wanted), tolerance);
}

START_TEST(the_reverse_recovery_is_its) {
    const Stack stack = twin_stack();
    const Trial trial = {{2, (double[]){0, 2e-7}, (double[]){0, 0}},
                         {3, (double[]){0, 1e-9, 1.1e-9}, (double[]){5.75, 5.75, -5}},
                         500 * AREA,
                         2e-7,
                         DRIFT_TOLERANCE};
    Passage passage;
    must(drift_run(pool, &stack, DRIFT_GROWTH, &trial, NULL, &passage, error));
    for (size_t i = 0; i < passage.current.count; i++)
        passage.current.y[i] = AREA * (passage.current.y[i] + passage.dark);
    check_recovery(&passage.current, 0.03);
}
END_TEST

START_TEST(a_card_that_stands_alone_is_the_whole_diode) {
    const char *card = ".include dut.lib\n.temp 26.85\nN1 a 0 0 dut standalone=1\n";
    write_file("dut.ini", TWIN_DIODE);
    succeeds("photodmd train dut.ini -o dut.lib");
    for (size_t k = 0; k < COUNT_OF(BIASES); k++) {
        const Dark found = dark_of(card, BIASES[k]);
        const Dark expected = dark_of(cider(), BIASES[k]);
        /* Forward, the depletion approximation is at its worst. */
        assert_close(found.current, expected.current, BIASES[k] < 0 ? 0.03 : 0.1);
        assert_close(found.capacitance, expected.capacitance, BIASES[k] < 0 ? 0.03 : 0.15);
    }
    const Curve current = spice_curve(fmt("%s" SWITCH, card), "tran 0.2n 200n", "i(vs)");
    check_recovery(&current, 0.03);
}
END_TEST

void add_tests(TCase *tests) {
    add_each(tests, the_dark_current_and_capacitance_are_its, BIASES);
    tcase_add_test(tests, the_reverse_recovery_is_its);
    tcase_add_test(tests, a_card_that_stands_alone_is_the_whole_diode);
}
