/* Whatever text and data go into a plot, well-formed SVG comes out, and nothing else happens. */
#include "base/plot/plot.h"
#include "tests/support/harness.h"

static const char *const TEXTS[] = {
    "'; system('touch hacked'); '",
    "`touch hacked`",
    "\"\n!touch hacked\n",
    "@macro \\U+0041 a_b^c {/*9}",
    "</text><script>x</script>",
    "&#x3c;b&#x3e; &amp; &",
    "ends in \\",
};

static char *draw(const Panel *panel) {
    FILE *file = fopen("plot.svg", "w");
    must(plot_svg(file, panel, 1, 1, error));
    fclose(file);
    succeeds("xmllint --noout --nonet plot.svg");
    return read_file("plot.svg");
}

START_TEST(text_stays_text) {
    Panel panel = {TEXTS[_i], {TEXTS[_i], "s"}, {TEXTS[_i], NULL}};
    panel_add(&panel, TEXTS[_i], (Curve){2, (double[]){0, 1}, (double[]){0, 1}}, SOLID);
    assert_lacks(draw(&panel), "<script");
    ck_assert(!file_exists("hacked"));
}
END_TEST

static double VALUES[][2] = {{0, 0}, {5, 5}, {NAN, INFINITY}, {-1, -2}, {1e-300, 1e300}};

START_TEST(awkward_data_are_drawn) {
    Panel panel = {NULL, {"x", "Hz", _i % 2}, {"y", "A", _i % 2}};
    panel_add(&panel, "data", (Curve){2, VALUES[_i / 2], VALUES[_i / 2]}, MARKED);
    assert_contains(draw(&panel), "Hz)");
}
END_TEST

void add_tests(TCase *tests) {
    add_each(tests, text_stays_text, TEXTS);
    tcase_add_loop_test(tests, awkward_data_are_drawn, 0, 2 * (int)COUNT_OF(VALUES));
}
