/* photodmd reproduce, against an independent implementation of the paper in NumPy. */
#include "tests/support/harness.h"

#include <stdlib.h>

/* The errors of left flux, right flux and density, to two digits; 0 where there is no figure. */
static const struct {
    const char *row;
    double errors[3];
} INDEPENDENT[] = {
    {"step,0,4,", {7.3e-2, 7.3e-2, 1.3e-2}},
    {"step,0,6,", {1.3e-2, 1.3e-2, 1.8e-3}},
    {"step,0,10,", {1.3e-3, 1.3e-3, 1.6e-3}},
    {"step,-23.84,4,", {3.1e-2, 2.2e-1, 6.3e-2}},
    {"step,-23.84,6,", {1.1e-2, 9.8e-2, 1.4e-2}},
    {"step,-23.84,10,", {4.1e-3, 2.9e-2, 2.4e-3}},
    {"manufactured,0,20,", {0.43, 0, 0.44}},
    {"manufactured,-23.84,20,", {0.43, 0, 0.48}},
    {"manufactured_wide,0,25,", {5.1e-3, 0, 2.8e-3}},
    {"manufactured_wide,-23.84,25,", {6.9e-3, 0, 4.1e-3}},
};

START_TEST(the_errors_agree_with_the_independent_table) {
    const char *summary = succeeds("photodmd reproduce -o new/paper");
    char *csv = read_file("new/paper/summary.csv");
    assert_contains(
        csv, "experiment,field,modes,left_error,right_error,density_error,spectral_radius\n");
    ck_assert_uint_eq(count_of_text(csv, "\n"), 1 + 2 * (6 + 5 + 5));
    for (size_t k = 0; k < COUNT_OF(INDEPENDENT); k++) {
        assert_contains(csv, INDEPENDENT[k].row);
        char *cell = strstr(csv, INDEPENDENT[k].row) + strlen(INDEPENDENT[k].row) - 1;
        for (size_t j = 0; j < 3; j++) {
            double found = strtod(cell + 1, &cell);
            if (INDEPENDENT[k].errors[j] > 0)
                assert_close(found, INDEPENDENT[k].errors[j], 0.04); /* half a unit in 1.3 */
        }
        ck_assert_double_lt(strtod(cell + 1, NULL), 1);
    }
    /* SciPy's BDF and NumPy's SVD give this spectral radius for 6 modes with the field. */
    const char *row = strstr(csv, "\nstep,-23.84,8,");
    assert_close(strtod(row - strlen("0.996158084"), NULL), 0.996158084, 1e-6);

    ck_assert_double_le(number_after(summary, "photodmd train"), 1e-3);
    const char *page = read_file("new/paper/index.html");
    ck_assert_uint_eq(count_of_text(page, "<svg"), 24); /* four figures for each of six trials */
    assert_lacks(page, "<script");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_errors_agree_with_the_independent_table);
}
