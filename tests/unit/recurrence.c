/* The recurrence against the solutions of single modes. */
#include "tests/support/devices.h"

static Mode MODES[] = {{-2e6, 3e6}, {-1e6 + 4e6 * I, 2e6 - 5e5 * I}, {-5e9, 1e9}, {-3e3, 20}};
static const Transfer TRANSFER = {0.25, COUNT_OF(MODES), MODES};

/* The response to g = t is t direct + sum of r (e^(p t) - 1 - p t) / p^2. */
static double ramp_response(double shift, double t) {
    long double sum = TRANSFER.direct * t;
    for (size_t k = 0; k < TRANSFER.count; k++) {
        long double complex p = MODES[k].pole + shift;
        sum += (long double)mode_states(&MODES[k]) *
               creall(MODES[k].residue * (cexpl(p * t) - 1 - p * t) / (p * p));
    }
    return (double)sum;
}

START_TEST(a_ramp_is_exact_over_any_steps) {
    const double shift = _i * -7e5;
    double state[RECURRENCE_STATES] = {0};
    RecurrenceStep step;
    random_seed(_i);
    double t = 0;
    for (int i = 0; i < 200; i++) {
        double h = random_log_uniform(i == 0 ? 1e-8 : 1e-15, 1e-6);
        recurrence_prepare(&TRANSFER, shift, h, &step);
        double output = recurrence_advance(&step, state, state, t, t + h);
        t += h;
        assert_close(output, ramp_response(shift, t), 1e-10); /* rounding, over 200 steps */
    }
}
END_TEST

START_TEST(the_slope_is_the_derivative_by_the_input) {
    const double lengths[] = {0, 1e-12, 1e-7, 1, INFINITY};
    double state[RECURRENCE_STATES] = {0.3, -0.2, 0.1, 0.4, 0.5};
    double next[RECURRENCE_STATES];
    RecurrenceStep step;
    recurrence_prepare(&TRANSFER, 0, lengths[_i], &step);
    double low = recurrence_advance(&step, state, next, 1, 2);
    double high = recurrence_advance(&step, state, next, 1, 3);
    assert_close(step.slope, high - low, 1e-13); /* the output is linear in the input */
}
END_TEST

START_TEST(an_endless_step_settles) {
    double state[RECURRENCE_STATES] = {1, 2, 3, 4, 5};
    RecurrenceStep step;
    recurrence_prepare(&TRANSFER, 0, INFINITY, &step);
    double gain = 0.25 + 1.5 + 2 * creal((2e6 - 5e5 * I) / (1e6 - 4e6 * I)) + 0.2 + 20 / 3e3;
    assert_close(recurrence_advance(&step, state, state, 7, 2), 2 * gain, 1e-14);
    ck_assert(largest_magnitude(state, RECURRENCE_STATES) == 0);
}
END_TEST

START_TEST(a_dead_tail_reaches_zero_without_subnormals) {
    double state[RECURRENCE_STATES] = {1, 1, 1, 1, 1};
    RecurrenceStep step;
    recurrence_prepare(&TRANSFER, 0, 1e-4, &step);
    for (int i = 0; i < 4000; i++)
        recurrence_advance(&step, state, state, 0, 0);
    for (size_t i = 0; i < step.lanes; i++)
        ck_assert_int_ne(fpclassify(state[i]), FP_SUBNORMAL);
    ck_assert_double_lt(largest_magnitude(state, step.lanes), 1e-150);
}
END_TEST

START_TEST(a_curve_starts_and_ends_in_the_dark) {
    const Transfer lag = {0, 1, (Mode[]){{-1, 1}}};
    const Curve box = {2, (double[]){1, 2}, (double[]){1, 1}};
    Curve output = {4, (double[]){0.5, 1.5, 2, 3}, (double[4]){0}};
    must(response_to_curve(&lag, &box, &output, error));
    ck_assert(output.y[0] == 0);
    assert_close(output.y[1], 1 - exp(-0.5), 1e-9); /* steps are rounded to 30 bits */
    assert_close(output.y[3], (1 - exp(-1)) * exp(-1), 1e-9);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_ramp_is_exact_over_any_steps, 0, 3);
    tcase_add_loop_test(tests, the_slope_is_the_derivative_by_the_input, 0, 5);
    tcase_add_test(tests, an_endless_step_settles);
    tcase_add_test(tests, a_dead_tail_reaches_zero_without_subnormals);
    tcase_add_test(tests, a_curve_starts_and_ends_in_the_dark);
}
