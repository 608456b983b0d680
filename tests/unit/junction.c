/* The plugin's device without ngspice, and so also under the sanitizers. */
#include "plugin/osdi/parameters.h"
#include "tests/support/harness.h"

static JunctionModel model;
static Junction junction;
static char fault[FAULT_SIZE];

static void set(const char *name, double value) {
    uint32_t id = 0;
    while (id < INSTANCE_PARAMETERS + MODEL_PARAMETERS &&
           strcmp(PARAMETERS[id].names[0], name) != 0)
        id++;
    *parameter_value(&junction, &model.card, id, true) = value;
}

/* One mode: a delayed current of 2 A/V, with a time constant of 1 us. */
static void set_card(void) {
    static const struct {
        const char *name;
        double value;
    } CARD[] = {{"format", 1},   {"prompt", 0.5},     {"vj", 0.7},         {"grading", 0.5},
                {"n_tau", 2e-6}, {"n_tau_min", 1e-7}, {"n_tau_max", 1e-5}, {"n_steady", 2},
                {"n_direct", 0}, {"n_modes", 1},      {"n_pole1", -1e6},   {"n_res1", 2e6},
                {"states", 1}};
    for (size_t k = 0; k < COUNT_OF(CARD); k++)
        set(CARD[k].name, CARD[k].value);
}

static void set_up(void) {
    ck_assert_msg(junction_model_setup(&model, fault) && junction_setup(&junction, &model, fault),
                  "%s", fault);
}

static double current_at(double time, double voltage, double dose) {
    junction_evaluate(&junction, &model, (Bias){time, voltage, dose, 1});
    return junction.current;
}

static const double VOLTAGES[] = {-100, -5, 0, 0.5, 0.66, 0.665, 0.67, 0.7, 0.9};

START_TEST(the_jacobian_matches_finite_differences) {
    const double v = VOLTAGES[_i];
    const double d = 1e-7;
    set_card();
    set("grading", _i % 2 ? 0.5 : 0.33);
    set("area", 3);
    set_up();
    current_at(0, v, 1);
    double by_voltage = (current_at(1e-7, v + d, 2) - current_at(1e-7, v - d, 2)) / (2 * d);
    double by_dose = (current_at(1e-7, v, 2 + d) - current_at(1e-7, v, 2 - d)) / (2 * d);
    current_at(1e-7, v, 2);
    assert_close(junction.by_voltage, by_voltage, 1e-5); /* rounding over the difference */
    assert_close(junction.by_dose, by_dose, 1e-7);
}
END_TEST

START_TEST(rejected_steps_leave_no_trace) {
    set_card();
    set("n_lifetime", _i ? 1e-6 : 2e-6);
    set_up();
    const double rate = _i ? 1.5e6 : 1e6;
    current_at(0, 0, 1);
    current_at(1e-18, 0, 0);
    for (int k = 1; k <= 20; k++) {
        current_at(k * 1e-7 + 5e-7, 0, 1e6);
        current_at(k * 1e-7 + 2e-8, 0, NAN);
        current_at(k * 1e-7, 0, 3);
        assert_close(current_at(k * 1e-7, 0, 0), 2e6 / rate * exp(-rate * k * 1e-7), 1e-10);
    }
}
END_TEST

START_TEST(a_new_lifetime_takes_over_without_a_jump) {
    set_card();
    set_up();
    current_at(0, 0, 1);
    current_at(1e-6, 0, 1);
    set("n_lifetime", 2e-6 / 3); /* the rate doubles, so the steady current halves */
    set_up();
    current_at(2e-6, 0, 1);
    assert_close(junction.delayed_current, 1 + exp(-2), 1e-12);
}
END_TEST

START_TEST(the_prompt_check_is_the_current_at_one_volt) {
    set_card();
    set("prompt_check", 0.5 * sqrt(1.7 / 0.7));
    set_up();
    current_at(0, -1, 1);
    assert_close(junction.prompt_current, model.card.prompt_check.value, 1e-15); /* rounding */
}
END_TEST

static const struct {
    const char *name;
    double value;
    const char *cause;
} FAULTS[] = {
    {"format", 99, "newer"},
    {"format", 0.5, "no card format"},
    {"n_pole1", 1e6, "unstable"},
    {"n_res1", INFINITY, "n_res1 is not finite"},
    {"n_res1", 0, "damaged"},
    {"n_modes", 2, "n_pole2 is missing"},
    {"n_modes", 33, "0 to 32"},
    {"n_modes", -1, "0 to 32"},
    {"n_ipole1", 1, "n_ires1 is missing"},
    {"states", 2, "truncated"},
    {"prompt", -1, "negative"},
    {"grading", 2, "grading"},
    {"prompt_check", 0.5, "do not give prompt_check"},
    {"prompt_check", NAN, "do not give prompt_check"},
    {"n_tau_min", 1, "n_tau_min"},
    {"n_tau", 1e-7, "unstable at a lifetime"},
    {"area", -1, "area=-1"},
    {"$mfactor", NAN, "m=nan"},
    {"n_lifetime", 1, "1e-07 to 1e-05 s"},
    {"p_lifetime", 1e-6, "no p region"},
};

START_TEST(a_fault_is_named) {
    set_card();
    set(FAULTS[_i].name, FAULTS[_i].value);
    ck_assert(!junction_model_setup(&model, fault) || !junction_setup(&junction, &model, fault));
    assert_contains(fault, FAULTS[_i].cause);
}
END_TEST

void add_tests(TCase *tests) {
    add_each(tests, the_jacobian_matches_finite_differences, VOLTAGES);
    tcase_add_loop_test(tests, rejected_steps_leave_no_trace, 0, 2);
    tcase_add_test(tests, a_new_lifetime_takes_over_without_a_jump);
    tcase_add_test(tests, the_prompt_check_is_the_current_at_one_volt);
    add_each(tests, a_fault_is_named, FAULTS);
}
