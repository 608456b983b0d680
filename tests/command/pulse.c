/* photodmd pulse, by what ngspice makes of its source. */
#include "trainer/fit/pulse.h"
#include "tests/support/spice.h"

/* A Gaussian of 2e9 rad/s and a standard deviation of 10 ns, with samples before the trigger. */
static Curve gaussian(double noise) {
    Curve trace = curve_new(pool, 5001);
    for (size_t i = 0; i < trace.count; i++) {
        trace.x[i] = -100e-9 + 0.05e-9 * (double)i;
        trace.y[i] = 2e9 * (exp(-0.5 * pow(trace.x[i] / 10e-9, 2)) + noise * random_normal());
    }
    return trace;
}

static Curve played(const char *options) {
    succeeds(fmt("photodmd pulse shot.csv -o dose.inc %s", options));
    return spice_curve(".include dose.inc", "tran 0.1n 400n", "v(dose)*1e9");
}

START_TEST(the_source_is_thin_and_keeps_the_dose) {
    const double tolerance = _i ? 1e-3 : 1e-2;
    Curve trace = gaussian(0);
    write_columns("shot.csv", "time,rate", &trace);
    Curve source = played(fmt("--tolerance %g", tolerance));
    assert_close(curve_integral(&source), 2e9 * 10e-9 * sqrt(2 * M_PI), 1e-6);
    for (size_t i = 0; i < trace.count; i++)
        ck_assert_double_eq_tol(curve_at(&source, trace.x[i] + 100e-9), trace.y[i],
                                tolerance * 2e9);
    ck_assert_uint_le(count_of_text(read_file("dose.inc"), "\n+"), _i ? 100 : 35);
}
END_TEST

START_TEST(a_trace_in_any_unit_can_be_scaled) {
    Curve trace = gaussian(0);
    pulse_transform(&trace, 0, 1, -1e-9);
    write_columns("shot.csv", "time,monitor (V)", &trace);
    assert_contains(fails_with(1, "photodmd pulse shot.csv -o dose.inc"), "not of dose rate");
    Curve source = played("--peak 5e10");
    assert_close(largest_magnitude(source.y, source.count), 5e10, 1e-8);
    source = played("--dose 1Gy --start 50ns");
    assert_close(curve_integral(&source), 100, 1e-6);
    assert_close(pulse_width(&source), 10e-9 * sqrt(8 * log(2)), 0.01);
    assert_close(curve_at(&source, 150e-9), largest_magnitude(source.y, source.count), 0.02);
}
END_TEST

START_TEST(any_trace_stays_within_the_tolerance) {
    random_seed(_i);
    Curve trace = gaussian(random_log_uniform(1e-4, 0.05));
    const double tolerance = random_log_uniform(1e-3, 0.2);
    Curve thin;
    must(pulse_thin(pool, &trace, tolerance, &thin, error));
    assert_close(curve_integral(&thin), curve_integral(&trace), 1e-12);
    ck_assert(thin.y[0] == 0 && thin.y[thin.count - 1] == 0);
    for (size_t i = 1; i < thin.count; i++)
        ck_assert_double_gt(thin.x[i], thin.x[i - 1]);
    const double allowed = tolerance * largest_magnitude(trace.y, trace.count);
    for (size_t i = 1; i < trace.count; i++)
        ck_assert_double_le(fabs(curve_at(&thin, trace.x[i]) - trace.y[i]), allowed);
}
END_TEST

START_TEST(a_box_starts_and_ends_in_the_dark) {
    write_file("shot.csv", "0,1e9\n1e-7,1e9\n");
    Curve source = played("");
    ck_assert(source.y[0] == 0 && source.y[source.count - 1] == 0);
    assert_close(curve_integral(&source), 100, 1e-6);
    assert_contains(fails_with(2, "photodmd pulse shot.csv -o a.inc --peak 1 --dose 1"),
                    "not both");
    assert_contains(fails_with(2, "photodmd pulse shot.csv -o a.inc --source R1"),
                    "must start with V");
}
END_TEST

START_TEST(a_jump_stays_sharp_in_a_long_record) {
    write_file("shot.csv", "0,0\n0,1e9\n2e-8,1e9\n2e-8,0\n1e-3,0\n");
    Curve source = played("");
    assert_close(curve_at(&source, 0.1e-9), 1e9, 0.01);
    ck_assert(curve_at(&source, 20.1e-9) == 0);
}
END_TEST

START_TEST(an_offset_is_pointed_out_and_removed) {
    random_seed(1);
    Curve trace = gaussian(1e-3);
    write_columns("shot.csv", "time,rate", &trace);
    assert_lacks(succeeds("photodmd pulse shot.csv -o dose.inc"), "warning");
    for (size_t i = 0; i < trace.count; i++)
        trace.y[i] += 2e7;
    write_columns("shot.csv", "time,rate", &trace);
    assert_contains(succeeds("photodmd pulse shot.csv -o dose.inc"), "give --remove-baseline");
    Curve source = played("--remove-baseline");
    assert_close(curve_integral(&source), 2e9 * 10e-9 * sqrt(2 * M_PI), 2e-3); /* 5 sigma */
    write_file("shot.csv", "0,1\n1,2\n");
    assert_contains(fails_with(1, "photodmd pulse shot.csv -o dose.inc --remove-baseline"),
                    "too few flat samples");
    succeeds("seq 0 200 | awk '{ print $1 * 1e-9, 5 + ($1 < 20 ? 0 : $1 < 120 ? $1 - 20 : 220 - "
             "$1) }' > shot.csv");
    assert_close(
        number_after(succeeds("photodmd pulse shot.csv -o dose.inc --remove-baseline"), "dose"),
        9800e-9, 1e-3); /* a triangle, cut short */
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_jump_stays_sharp_in_a_long_record);
    tcase_add_test(tests, an_offset_is_pointed_out_and_removed);
    tcase_add_loop_test(tests, the_source_is_thin_and_keeps_the_dose, 0, 2);
    tcase_add_test(tests, a_trace_in_any_unit_can_be_scaled);
    tcase_add_loop_test(tests, any_trace_stays_within_the_tolerance, 0, 12);
    tcase_add_test(tests, a_box_starts_and_ends_in_the_dark);
}
