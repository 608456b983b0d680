/* Device files: units, the ways in which people save them, and what is refused. */
#include "trainer/device/device_file.h"
#include "tests/support/devices.h"

static const struct {
    const char *text;
    Dimension dimension;
    double value;
} QUANTITIES[] = {
    {"3 um", LENGTH, 3e-4},
    {"3µm", LENGTH, 3e-4},
    {"3 μm", LENGTH, 3e-4},
    {"3 microns", LENGTH, 3e-4},
    {"0.003 MM", LENGTH, 3e-4},
    {"3e-6 m", LENGTH, 3e-4},
    {"0", LENGTH, 0},
    {"2 mm²", AREA, 0.02},
    {"1e4 um^2", AREA, 1e-4},
    {"19,7 US", TIME, 19.7e-6},
    {"0,125 ms", TIME, 125e-6},
    {"1.500 nsec", TIME, 1.5e-9},
    {"12 cm²/s", DIFFUSIVITY, 12},
    {"12e-4 m2/s", DIFFUSIVITY, 12},
    {"12 cm**2 / s", DIFFUSIVITY, 12},
    {"464 cm2/(V s)", MOBILITY, 464},
    {"464 cm^2/V/s", MOBILITY, 464},
    {"464 cm²/V·s", MOBILITY, 464},
    {"464 cm2/V-s", MOBILITY, 464},
    {"464 cm^2 V^-1 s^-1", MOBILITY, 464},
    {".0464 m2/Vs", MOBILITY, 464},
    {"-2 kV/m", FIELD, -20},
    {"1 V/um", FIELD, 1e4},
    {"+1 m/s", VELOCITY, 100},
    {"1e17 /cm3", DENSITY, 1e17},
    {"1E17/cm^3", DENSITY, 1e17},
    {"1e17 1/cm3", DENSITY, 1e17},
    {"1e23 m⁻³", DENSITY, 1e17},
    {"700 mV", VOLTAGE, 0.7},
    {"0.1 %", PURE_NUMBER, 1e-3},
    {"2 Gy(Si)/s", DOSE_RATE, 200},
    {"2 Mrad/s", DOSE_RATE, 2e6},
    {"4e13 pairs/cm3/rad", PAIRS_PER_DOSE, 4e13},
};

START_TEST(a_unit_is_read_in_any_usual_spelling) {
    double value = 0;
    must(quantity_parse(QUANTITIES[_i].text, QUANTITIES[_i].dimension, "", &value, error));
    assert_close(value, QUANTITIES[_i].value, 1e-15);
}
END_TEST

START_TEST(a_full_label_reads_back_exactly) {
    random_seed(1);
    for (int k = 0; k < 2000; k++) {
        double value = random_normal() * random_log_uniform(1e-20, 1e20);
        ck_assert(number_scan(number_label(value, 0).text).value == value);
    }
    ck_assert_str_eq(number_label(4.3e13, 0).text, "4.3e13");
    ck_assert_str_eq(number_label(300, 0).text, "300");
    ck_assert_str_eq(quantity_label(0.99999e-6, "s").text, "1 us");
}
END_TEST

static const char *const SAVED_AS[] = {
    "sed 's/$/\\r/'",
    "tr '\\n' '\\r'",
    "{ printf '\\357\\273\\277'; cat; }",
    "sed 's/$/\\r/' | iconv -f utf-8 -t utf-16",
    "iconv -f utf-8 -t utf-16be",
    "sed 's/ u/ µ/; s/m2/m²/' | iconv -f utf-8 -t windows-1252",
    "tr a-z A-Z",
    "sed 's/^/  \\t/; s/ = /\\t=/; s/\\[/[ /; s/$/  /'",
    "sed 's/\\([0-9]\\)\\.\\([0-9]\\)/\\1,\\2/'",
    "sed 's/ = \\(.*\\)/: \"\\1\"/; s/n_region/N-Region/; s/depletion_width/Depletion Width/'",
    "sed \"s/\\$/;$(printf '%05000d' 1)/; s/ = /$(printf '%90s' =)$(printf '%400s' '')/\"",
    "sed 's/$/ # a remark/; s/-20/\\xe2\\x88\\x9220/; s/ u/\\xc2\\xa0u/'",
    "head -c -1",
};

START_TEST(a_file_as_people_save_it_reads_like_a_clean_one) {
    const char *clean = paper_diode("depletion_width = 1.5 um\n", PAPER_FIELD);
    const Device expected = device_from(clean);
    DeviceFile file;
    write_file("clean.ini", clean);
    succeeds(fmt("cat clean.ini | %s > saved.ini", SAVED_AS[_i]));
    must(device_file_read(pool, "saved.ini", &file, error));
    ck_assert_int_eq(strcasecmp(file.device.name, "dut"), 0);
    for (const DeviceKey *key = DEVICE_KEYS; key < DEVICE_KEYS + DEVICE_KEY_COUNT; key++)
        ck_assert(device_key_get(key, &file.device) == device_key_get(key, &expected));
}
END_TEST

/* A change to the paper's diode, and the message that it earns. */
static const char *const MISTAKES[][3] = {
    {"lifetime = 19.7 us\n", "", "dut.ini:5: [n_region] is missing lifetime"},
    {"name = dut\n", "", "dut.ini:1: [device] needs a name"},
    {"lifetime", "liftime", "dut.ini:8: unknown key \"liftime\"; did you mean \"lifetime\"?"},
    {"lifetime", "colour",
     "dut.ini:8: unknown key \"colour\"; the choices are thickness, length, diffusivity"},
    {"area", "lifetime", "dut.ini:3: lifetime belongs in [n_region]"},
    {"[n_region]", "[n_regoin]",
     "dut.ini:5: unknown section \"n_regoin\"; did you mean \"n_region\"?"},
    {"[n_region]", "[n_region", "dut.ini:5: expected"},
    {"[n_region]", "[p_region]\n[n_region]", "dut.ini:5: [p_region] is missing length"},
    {"[n_region]", "[device]", "dut.ini:5: [device] is repeated from line 1"},
    {"[device]\n", "", "dut.ini:1: \"name\" comes before any [section]"},
    {"19.7 us", "19.7", "dut.ini:8: lifetime needs a unit of time, such as \"19.7 us\""},
    {"19.7 us", "19.7 um",
     "dut.ini:8: lifetime needs a unit of time, such as \"19.7 us\"; \"um\" is one of length"},
    {"19.7 us", "19.7 fortnights", "dut.ini:8: lifetime needs a unit of time"},
    {"19.7 us", "-19.7 us", "dut.ini:8: lifetime = -19.7 us is not physical"},
    {"19.7 us", "0", "dut.ini:8: lifetime = 0 is not physical"},
    {"19.7 us", "nan us", "dut.ini:8: lifetime needs a finite number"},
    {"19.7 us", "1e999 us", "dut.ini:8: lifetime needs a finite number"},
    {"19.7 us", "1,970 ns", "dut.ini:8: lifetime is ambiguous"},
    {"19.7 us", "19 700 ns", "dut.ini:8: lifetime needs one number without thousands separators"},
    {"19.7 us", "", "dut.ini:8: lifetime has no value"},
    {"19.7 us", "1 us\nLifetime = 2 us", "dut.ini:9: lifetime is repeated from line 8"},
    {"lifetime = 19.7 us", "lifetime 19.7 us", "dut.ini:8: expected \"key = value\""},
    {"19.7 us", "1 us\nfield = 5 V/cm", "dut.ini:9: a field needs a mobility"},
    {"19.7 us", "1 us\nmobility = 464 cm2/Vs\nfield = 1 MV/cm",
     "dut.ini:10: the field is too strong"},
    {"19.7 us", "1 us\n[training]\ntolerance = 1 us", "dut.ini:10: tolerance takes no unit"},
    {"19.7 us", "1 us\n[radiation]\nprofile = none.csv", "dut.ini:10: none.csv: cannot read it"},
    {"19.7 us", "1 us\n[radiation]\nprofile = a.csv\nabsorption_length = 1 um",
     "dut.ini:10: give either"},
    {"= dut", "= my diode", "dut.ini:2: name \"my diode\" is no SPICE name"},
    {"= dut", "= 1n4148", "dut.ini:2: name \"1n4148\" is no SPICE name"},
    {"= dut", "= <b>`id`", "dut.ini:2: name \"<b>`id`\" is no SPICE name"},
    {"= dut", "= M", "dut.ini:2: name \"M\" means something else"},
};

START_TEST(a_mistake_names_its_line_and_loses_nothing) {
    write_file("dut.ini", replaced(paper_diode("", ""), MISTAKES[_i][0], MISTAKES[_i][1]));
    write_file("dut.lib", "as it was");
    assert_contains(fails_with(1, "photodmd train dut.ini -o dut.lib"), MISTAKES[_i][2]);
    ck_assert_str_eq(read_file("dut.lib"), "as it was");
    ck_assert_str_eq(succeeds("ls -A"), "dut.ini\ndut.lib\n");
}
END_TEST

static const char *const UNREADABLE[][2] = {
    {": > bad.ini", "bad.ini:1: there is no [device] section"},
    {"truncate -s 20G bad.ini", "larger than the limit of 1 MiB"},
    {"ln -s /dev/zero bad.ini", "larger than the limit of 1 MiB"},
    {"printf '[device]\\n%070000d' 1 > bad.ini", "bad.ini:2: the line is longer than the limit"},
    {"yes '' | head -n 30000 > bad.ini", "more than the limit of 20000 lines"},
    {"printf '[device]\\nname = a\\0b\\n' > bad.ini", "bad.ini:2: this is not text"},
    {"mkdir bad.ini", "bad.ini: cannot read it: Is a directory"},
};

START_TEST(what_is_no_device_file_is_refused) {
    DeviceFile file;
    succeeds(UNREADABLE[_i][0]);
    ck_assert(!device_file_read(pool, "bad.ini", &file, error));
    assert_contains(error->message, UNREADABLE[_i][1]);
}
END_TEST

void add_tests(TCase *tests) {
    add_each(tests, a_unit_is_read_in_any_usual_spelling, QUANTITIES);
    tcase_add_test(tests, a_full_label_reads_back_exactly);
    add_each(tests, a_file_as_people_save_it_reads_like_a_clean_one, SAVED_AS);
    add_each(tests, a_mistake_names_its_line_and_loses_nothing, MISTAKES);
    add_each(tests, what_is_no_device_file_is_refused, UNREADABLE);
}
