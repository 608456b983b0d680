/* The commands, on devices with physics = nonlinear. */
#include "tests/support/diodes.h"
#include "trainer/drift/march.h"

static const char *const METHODS[] = {"drift-diffusion", "dmd"};

START_TEST(simulate_takes_a_bias_and_a_load) {
    const KnownShot *shot = &KNOWN_SHOTS[11];
    write_file("d.ini", known_diode(shot->diode));
    succeeds(fmt("photodmd simulate d.ini --method %s --width 20ns --rate 1e11 --bias -5 --load 1k "
                 "--stop 200ns --csv out.csv --plot out.svg",
                 METHODS[_i]));
    Signature found = signature_of((Curve[]){read_column("out.csv", 1)});
    found.peak *= 1e4;
    found.charge *= 1e4;
    ck_assert_double_le(signature_error(found, shot->signature), 0.02);
}
END_TEST

START_TEST(drift_diffusion_gives_its_densities) {
    write_file("d.ini", known_diode(DRAIN));
    succeeds(
        "photodmd simulate d.ini --method drift-diffusion --width 20ns --rate 1e9 --density n.csv");
    assert_contains(succeeds("head -1 n.csv"), "potential_V");
    assert_close(largest_magnitude(read_column("n.csv", 3).y, 1000), 1e19, 1e-3);
}
END_TEST

START_TEST(train_states_its_errors_and_its_range) {
    write_file("d.ini", known_diode(DRAIN));
    const char *log = succeeds("photodmd train d.ini -o d.lib --report d.html");
    assert_contains(log, "pulses from 1 ns, up to 1e12 rad(Si)/s");
    ck_assert_double_le(number_after(log, "within "), 5);
    assert_contains(read_file("d.html"), "Error by rate and width");
}
END_TEST

/* 20 ns of 1e12 rad/s peak at 2220 A/cm2, here on 100 um2. The limit is 2% below that. */
START_TEST(threshold_takes_such_a_device_from_a_map) {
    write_file("d.ini", known_diode(DRAIN));
    write_file("map.ini", "[dx]\njunction = d.ini\narea = 100 um2\n");
    write_file("d.cir", "t\nVk k 0 1.8\nD1 0 k dx\n.model dx d\n.temp 26.85\n.tran 1n 60n\n");
    const char *log =
        succeeds("photodmd threshold d.cir --map map.ini --width 20ns --watch 'i(vk)' "
                 "--deviation 2.18mA --csv out.csv");
    assert_close(number_after(read_file("out.csv"), "2e-08,"), 0.985e12, 0.02);
    assert_lacks(log, "low-injection");
    assert_contains(
        succeeds(
            "photodmd threshold d.cir --map map.ini --width 20ns --watch 'i(vk)' --deviation 1e3 "
            "--max-rate 1e13 --require 1e13"),
        "the required rate is outside the range");
}
END_TEST

START_TEST(fit_finds_a_thickness_from_a_recovery) {
    const char *pulse = "time (ns),rate (rad/s)\n0,0\n2,1e11\n20,1e11\n22,0\n";
    write_file("pulse.csv", pulse);
    write_file("d.ini", known_diode(EPITAXIAL));
    succeeds(
        "photodmd simulate d.ini --method drift-diffusion --pulse pulse.csv --bias -10 --load 5k "
        "--stop 2us --csv shot.csv");
    write_file("d.ini", replaced(known_diode(EPITAXIAL), "thickness = 15 um", "thickness = 10 um"));
    Curve volts = read_column("shot.csv", 1);
    for (size_t i = 0; i < volts.count; i++)
        volts.y[i] *= 5e3;
    write_columns("shot.csv", "time (s),signal (V)", &volts);
    succeeds("photodmd fit d.ini --pulse pulse.csv --measured shot.csv --bias -10 --load 5k "
             "--free n_region.thickness -o fitted.ini");
    assert_close(device_from(read_file("fitted.ini")).regions[SIDE_N].thickness, 15e-4, 0.02);
}
END_TEST

static const char *const REFUSALS[][4] = {
    {"name", "name", "train d.ini --format subckt -o out", "no subcircuit form"},
    {"area = 1e-4 cm2", "[geometry]\nsubstrate = p\nx_size = 1 um\ny_size = 1 um",
     "train d.ini -o out", "[geometry]"},
    {"doping = 1e+17 cm-3", "", "train d.ini -o out", "doping"},
    {"name", "name", "simulate d.ini --width 1us --rate 1e9 --density out",
     "--method drift-diffusion"},
};

START_TEST(what_is_not_served_is_said) {
    write_file("d.ini", replaced(known_diode(DRAIN), REFUSALS[_i][0], REFUSALS[_i][1]));
    assert_contains(fails_with(1, fmt("photodmd %s", REFUSALS[_i][2])), REFUSALS[_i][3]);
    ck_assert(!file_exists("out"));
}
END_TEST

void add_tests(TCase *tests) {
    add_each(tests, simulate_takes_a_bias_and_a_load, METHODS);
    tcase_add_test(tests, drift_diffusion_gives_its_densities);
    tcase_add_test(tests, train_states_its_errors_and_its_range);
    tcase_add_test(tests, threshold_takes_such_a_device_from_a_map);
    tcase_add_test(tests, fit_finds_a_thickness_from_a_recovery);
    add_each(tests, what_is_not_served_is_said, REFUSALS);
}
