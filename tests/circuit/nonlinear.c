/* Nonlinear cards in ngspice, against drift-diffusion and against linear cards. */
#include "tests/support/diodes.h"
#include "tests/support/spice.h"

#define CARD ".include dut.lib\n.temp 26.85\n"

static Signature shot_in_ngspice(const KnownShot *shot, const char *junction) {
    const Curve dose = curve_trapezoid(pool, 0, shot->width, shot->rate / 1e9);
    const Curve later = {dose.count - 1, dose.x + 1, dose.y + 1};
    const char *load = shot->load > 0 ? fmt("Rl s k %g", shot->load / 1e-4) : "Vl s k 0";
    const Curve current = spice_curve(
        fmt(CARD "Vk s 0 %g\n%s\n%s\n%s", shot->reverse_bias, load, junction, dose_source(&later)),
        fmt("tran %g %g", shot->stop / 50, shot->stop), "-1e4*(i(vk)-i(vk)[0])");
    return signature_of(&current);
}

START_TEST(it_is_drift_diffusion_at_high_injection) {
    const KnownShot *shot = &KNOWN_SHOTS[_i];
    train_known(shot->diode);
    const double off =
        signature_error(shot_in_ngspice(shot, "N1 0 k dose dut standalone=1"), shot->signature);
    printf("nonlinear card off by %.1f%%\n", 100 * off);
    ck_assert_double_le(off, shot->is_hard ? 0.1 : 0.05);
}
END_TEST

/* Those in which the junction stays in reverse, and is not slowed by its own resistance: the rest
 * depend on the diode's forward current and resistance, which are the design's to give. */
static const int IN_REVERSE[] = {0, 1, 2, 6, 8, 9, 10, 15};

START_TEST(so_it_is_beside_a_diode) {
    const KnownShot *shot = &KNOWN_SHOTS[IN_REVERSE[_i]];
    const Device device = device_from(known_diode(shot->diode));
    train_known(shot->diode);
    const char *junction =
        fmt("N1 0 k dose dut\nD1 0 k own\n.model own d is=1e-24 cjo=%g vj=%g",
            1.036e-12 * device.area / device.depletion_width, device.built_in_voltage);
    const double off = signature_error(shot_in_ngspice(shot, junction), shot->signature);
    ck_assert_double_le(off, shot->is_hard ? 0.1 : 0.05);
}
END_TEST

static const KnownDiode LINEAR_AT_LOW_RATES[] = {PAPER, WELL, DRAIN, PHOTODIODE};

START_TEST(at_low_injection_it_is_the_closed_form) {
    const Device device = linear_diode(LINEAR_AT_LOW_RATES[_i]);
    const double widths[] = {_i == PHOTODIODE ? 1e-7 : 2e-8, 1e-6,
                             5e-5}; /* past its transit time */
    ;
    train_known(LINEAR_AT_LOW_RATES[_i]);
    for (size_t k = 0; k < COUNT_OF(widths); k++) {
        const Curve dose = curve_trapezoid(pool, widths[k], widths[k], 1e-6);
        const Curve current =
            spice_curve(fmt(CARD "Vk k 0 0\nN1 0 k dose dut\n%s", dose_source(&dose)),
                        fmt("tran %g %g", widths[k] / 10, 10 * widths[k]), "-i(vk)");
        ck_assert_double_le(error_against_exact(&device, &dose, &current), 0.01);
    }
}
END_TEST

START_TEST(in_the_dark_it_changes_nothing) {
    const char *circuit = CARD "Vs s 0 sin(0 5 1meg) ac 1\nRs s a 100\nD1 a 0 own\nVdose dose 0 0\n"
                               ".model own d cjo=1p tt=10n\n";
    const char *const analyses[] = {"tran 10n 3u", "dc vs -5 5 0.5", "ac dec 3 1k 1g"};
    train_known(WELL);
    for (size_t k = 0; k < COUNT_OF(analyses); k++) {
        const Curve without = spice_curve(circuit, analyses[k], "mag(v(a))");
        const Curve with =
            spice_curve(fmt("%sN1 a 0 dose dut\n", circuit), analyses[k], "mag(v(a))");
        ck_assert_uint_eq(with.count, without.count);
        ck_assert_double_le(error_of_peak(&with, &without), 1e-9);
    }
}
END_TEST

START_TEST(its_small_signals_are_the_closed_form_and_the_slopes_of_its_sweeps) {
    const Device device = linear_diode(PAPER);
    train_known(PAPER);
    const Curve gain = spice_curve(CARD "Vk k 0 0\nVdose dose 0 0 ac 1\nN1 0 k dose dut\n",
                                   "ac dec 1 1 10meg", "mag(i(vk))");
    for (size_t i = 0; i < gain.count; i++)
        assert_close(gain.y[i], cabs(exact_gain(&device, gain.x[i])), 0.01);
    const char *lit =
        CARD "Vk s 0 2\nRl s k 20\nVdose dose 0 10 ac 1\nN1 0 k dose dut\n.options reltol=1e-7\n";
    const Curve sweep = spice_curve(lit, "dc vdose 9.9 10.11 0.2", "-i(vk)");
    assert_close(spice_curve(lit, "ac lin 2 1 2", "mag(i(vk))").y[0],
                 (sweep.y[1] - sweep.y[0]) / 0.2, 1e-3);
}
END_TEST

START_TEST(area_temperature_and_lifetime_act_as_in_the_device_file) {
    const char *text =
        replaced(replaced(known_diode(DRAIN), "lifetime = 1e-06 s\nmajority_lifetime = 1e-06",
                          "lifetime = 2e-07 s\nmajority_lifetime = 2e-07"),
                 "1e-4 cm2", "6e-4 cm2");
    const Device device = device_from(text);
    train_known(DRAIN);
    const char *log = spice(".include dut.lib\n.temp 0\nVk k 0 0\nVdose dose 0 1m\n"
                            "N1 0 k dose dut area=2 m=3 dtemp=26.85 p_lifetime=0.2u\n",
                            "op\nprint @n1[i]");
    assert_close(number_after(log, "@n1[i] ="), 1e-3 * creal(exact_gain(&device, 0)), 0.01);
}
END_TEST

static const char *const FAULTS[][4] = {
    {"format=3", "format=4", "", "newer than the format"},
    {" states=", " x65=", "", "truncated"},
    {"n_tau=1e-8", "n_tau=2e-8", "", "damaged"},
    {"format", "format", "standalone=2", "must be 0 or 1"},
    {"format", "format", "p_lifetime=1", "outside the range"},
    {"format", "format", "temp=400", "outside the range"},
};

START_TEST(a_fault_stops_the_run) {
    train_known(DRAIN);
    write_file("dut.lib",
               replaced(strstr(read_file("dut.lib"), ".model"), FAULTS[_i][0], FAULTS[_i][1]));
    const Finished run = spice_try(
        fmt(CARD "Vk k 0 1\nN1 0 k k dut %s\n.tran 1n 10n\n.print tran i(vk)", FAULTS[_i][2]), "");
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.out, FAULTS[_i][3]);
}
END_TEST

void add_tests(TCase *tests) {
    add_each(tests, it_is_drift_diffusion_at_high_injection, KNOWN_SHOTS);
    add_each(tests, so_it_is_beside_a_diode, IN_REVERSE);
    add_each(tests, at_low_injection_it_is_the_closed_form, LINEAR_AT_LOW_RATES);
    tcase_add_test(tests, in_the_dark_it_changes_nothing);
    tcase_add_test(tests, its_small_signals_are_the_closed_form_and_the_slopes_of_its_sweeps);
    tcase_add_test(tests, area_temperature_and_lifetime_act_as_in_the_device_file);
    add_each(tests, a_fault_stops_the_run, FAULTS);
}
