/* The arithmetic of a map's areas. */
#include "base/text/formula.h"
#include "tests/support/harness.h"

/* Every name is a width of 2 um. */
static bool width(const void *context, const char *name, Measure *value, Error *unused) {
    *value = (Measure){2e-4, 1};
    return true;
}

static const struct {
    const char *text;
    Measure result;
} FORMULAS[] = {
    {"1 + 2 * 3 - 8 / 4 / 2", {6, 0}},
    {"-2^2 + 2^3^2", {508, 0}},
    {"W * 0.29 um", {5.8e-9, 2}},
    {"(w + 1um) * max(w, 3 um)", {9e-8, 2}},
    {"sqrt(4 um2) * int(2.7) * abs(-1k)", {0.4, 1}},
};

START_TEST(it_follows_the_usual_rules) {
    Formula formula;
    Measure result;
    must(formula_parse(pool, FORMULAS[_i].text, &formula, error));
    must(formula_evaluate(&formula, width, NULL, &result, error));
    assert_close(result.value, FORMULAS[_i].result.value, 1e-12);
    ck_assert_double_eq(result.power, FORMULAS[_i].result.power);
}
END_TEST

static const char *const MALFORMED[] = {"",       "w *",  "(w",     "w)",       "w w",
                                        "max(w)", "1, 2", "cos(w)", "w + 1 um2"};

START_TEST(nonsense_is_refused) {
    Formula formula;
    Measure result;
    ck_assert(!formula_parse(pool, MALFORMED[_i], &formula, error) ||
              !formula_evaluate(&formula, width, NULL, &result, error));
}
END_TEST

void add_tests(TCase *tests) {
    add_each(tests, it_follows_the_usual_rules, FORMULAS);
    add_each(tests, nonsense_is_refused, MALFORMED);
}
