/* Nonlinear cards converge with ngspice's default options, in circuits that are hard on a diode. */
#include "tests/support/diodes.h"
#include "tests/support/spice.h"

#define CARD ".include dut.lib\n.model own d is=1e-15 cjo=1p tt=5n rs=1\n"

static const char *junction(const char *anode, const char *cathode, int number, bool alone,
                            double area) {
    return alone ? fmt("N%d %s %s dose dut standalone=1 area=%g\n", number, anode, cathode, area)
                 : fmt("N%d %s %s dose dut area=%g\nD%d %s %s own area=%g\n", number, anode,
                       cathode, area, number, anode, cathode, area);
}

/* It must need none of ngspice's aids. */
static Curve unaided(const char *circuit, const char *analysis, const char *vector) {
    const Curve curve = spice_curve(circuit, analysis, vector);
    assert_lacks(read_file("test.log"), "stepping");
    return curve;
}

START_TEST(a_sweep_goes_from_reverse_to_far_forward) {
    train_known(_i / 2);
    const char *circuit =
        fmt(CARD "Vs s 0 100\nRs s a 10\nVdose dose 0 1\n%s", junction("a", "0", 1, _i % 2, 1));
    const Curve anode = unaided(circuit, "op\ndc vs -12 20 0.5", "v(a)");
    ck_assert_uint_eq(anode.count, 65);
    for (size_t i = 1; i < anode.count; i++)
        ck_assert_double_gt(anode.y[i], anode.y[i - 1]);
    const Curve back = unaided(circuit, "dc vs 20 -12 -4", "v(a)");
    for (size_t i = 0; i < back.count; i++)
        ck_assert_double_eq_tol(back.y[i], curve_at(&anode, back.x[i]), 0.02);
}
END_TEST

START_TEST(a_rectifier_holds_its_peak_through_a_pulse) {
    train_known(_i);
    const Curve out = unaided(fmt(CARD "Vs s 0 sin(0 10 10k)\nRs s a 10\nCl k 0 100n\nRl k 0 10k\n"
                                       "Vdose dose 0 pulse(0 1000 260u 2n 2n 20n 1)\n%s",
                                  junction("a", "k", 1, true, 100)),
                              "tran 1u 430u", "v(k)");
    ck_assert_double_eq_tol(curve_at(&out, 425e-6), 9.2, 0.4);
    ck_assert_double_lt(curve_at(&out, 265e-6), curve_at(&out, 259e-6) - 0.5);
}
END_TEST

/* A junction's own voltage can take the rail below ground, but not by its built-in voltage. */
START_TEST(a_rail_collapses_and_recovers) {
    train_known(_i / 2);
    const Curve rail = unaided(fmt(CARD "Vs s 0 3.3\nRs s l 20\nLs l k 5n\nCl k 0 200p\n"
                                        "Vdose dose 0 pulse(0 1e4 10n 2n 2n 20n 1)\n%s",
                                   junction("0", "k", 1, _i % 2, 100)),
                               "tran 1u 3m", "v(k)");
    ck_assert_double_eq_tol(curve_at(&rail, 30e-9), -0.6, 0.5);
    assert_close(curve_at(&rail, 3e-3), 3.3, 1e-3);
}
END_TEST

/* Every node has a resistor to one before it, and so a path to ground or to the supply. */
static char *random_circuit(double width) {
    const int nodes = 2 + (int)(4 * random_uniform());
    char *text =
        fmt(CARD "V1 1 0 %g\nVdose dose 0 pulse(0 %g %g %g %g %g 1)\n", random_log_uniform(0.5, 12),
            random_log_uniform(1e-2, 1e4), width, width / 10, width / 10, width);
    for (int node = 2; node <= nodes; node++) {
        const int before = (int)(node * random_uniform());
        const int other = (int)(node * random_uniform());
        const bool forward = random_uniform() < 0.3;
        text = fmt("%sR%d %d %d %g\nC%d %d 0 %g\n", text, node, node, before,
                   random_log_uniform(1, 1e6), node, node, random_log_uniform(1e-15, 1e-9));
        text = fmt("%s%s", text,
                   junction(fmt("%d", forward ? node : other), fmt("%d", forward ? other : node),
                            node, random_uniform() < 0.5, random_log_uniform(1e-4, 100)));
    }
    return text;
}

START_TEST(random_circuits_run_to_their_end) {
    train_known(_i % DIODES);
    random_seed(_i);
    const double width = random_log_uniform(1e-9, 1e-5);
    const Curve node =
        unaided(random_circuit(width), fmt("tran %g %g", width, 100 * width), "v(2)");
    assert_close(node.x[node.count - 1], 100 * width, 1e-5);
    ck_assert_double_lt(largest_magnitude(node.y, node.count), 20);
    ck_assert_uint_lt(node.count, 20000);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_sweep_goes_from_reverse_to_far_forward, 0, 2 * DIODES);
    tcase_add_loop_test(tests, a_rectifier_holds_its_peak_through_a_pulse, 0, DIODES);
    tcase_add_loop_test(tests, a_rail_collapses_and_recovers, 0, 2 * DIODES);
    tcase_add_loop_test(tests, random_circuits_run_to_their_end, 0, 200);
}
