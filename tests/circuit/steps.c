/* The device's bound on the time step. */
#include "tests/support/spice.h"

#define CAPACITOR ".include dut.lib\nVk k 0 5\nN1 a k dose dut\nC1 a 0 1n\nR1 a 0 1e15\n"

/* The whole charge of a pulse is its area times the steady current. */
START_TEST(a_careless_step_still_gives_the_charge) {
    Device device =
        train(paper_diode(_i / 4 ? "depletion_width = 1 um\n" : "", _i % 2 ? PAPER_FIELD : ""));
    Curve voltage =
        spice_curve(fmt(CAPACITOR "Vdose dose 0 pulse(0 1 1u 2n 2n 18n 1)\n.option method=%s\n",
                        _i / 2 % 2 ? "gear" : "trap"),
                    "tran 4u 200u", "v(a)");
    double ratio = 1e-9 * voltage.y[voltage.count - 1] / (20e-9 * creal(exact_gain(&device, 0)));
    printf("charge off by %.3f%% in %zu points\n", 100 * (ratio - 1), voltage.count);
    assert_close(ratio, 1, 3e-3);
    ck_assert_uint_le(voltage.count, 500);
}
END_TEST

START_TEST(a_steady_dose_leaves_the_step_alone) {
    train(paper_diode("", ""));
    const char *dose = fmt("Vdose dose 0 %d\n", _i);
    Curve with = spice_curve(fmt(BENCH "%s", dose), "tran 4u 200u", "i(vk)");
    Curve without =
        spice_curve(fmt("Vk k 0 5\nG1 k 0 dose 0 1m\n%s", dose), "tran 4u 200u", "i(vk)");
    ck_assert_uint_eq(with.count, without.count);
}
END_TEST

static const char *const SHARP[][2] = {
    {"pulse(0 1000 1n 1p 1p 20n 1)", "tran 1n 100n"},
    {"pulse(0 1000 0 1p 1p 1p 1)", "tran 4u 200u"},
    {"pulse(0 1 1m 1p 1p 20n 1m)", "tran 100u 10m"},
    {"pulse(0 1 1 1p 1p 1u 100)", "tran 1 50"},
    {"pwl(0 0 1u 0 1.000001u 1e6 1.000002u -1e6 1.000003u 0)", "tran 1u 100u"},
};

START_TEST(sharp_edges_never_make_the_step_too_small) {
    train(paper_diode("depletion_width = 1 um\nbuilt_in_voltage = 0.7 V\n", PAPER_FIELD));
    Curve current =
        spice_curve(fmt(BENCH "Vdose dose 0 %s\n", SHARP[_i][0]), SHARP[_i][1], "-i(vk)");
    assert_lacks(read_file("test.log"), "too small");
    ck_assert_uint_le(current.count, 5000);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_careless_step_still_gives_the_charge, 0, 8);
    tcase_add_loop_test(tests, a_steady_dose_leaves_the_step_alone, 0, 2);
    add_each(tests, sharp_edges_never_make_the_step_too_small, SHARP);
}
