#include "circuit/upset/figures.h"

#include "circuit/upset/cases.h"
#include "circuit/upset/report.h"

#include <math.h>
#include <string.h>

enum { MOST_WAVEFORM_PANELS = 4 };

static Curve between(Pool *pool, const Curve *waveform, const double window[2]) {
    const size_t first = curve_after(waveform, window[0]);
    Curve part = curve_new(pool, curve_after(waveform, window[1]) - first + 2);
    for (size_t i = 0; i < part.count && !pool->failed; i++) {
        part.x[i] = i == 0                ? window[0]
                    : i + 1 == part.count ? window[1]
                                          : waveform->x[first + i - 1];
        part.y[i] = curve_at(waveform, part.x[i]);
    }
    return part;
}

/* The pulse and the recovery from it, or all of the run if there is no recovery. */
static void choose_window(const Search *search, double window[2]) {
    const double start = search->result.start;
    const double length = search->pulse.x[search->pulse.count - 1];
    const double recovery = search->below.count > 0
                                ? recovery_time(&search->below, &search->dark, start + length)
                                : INFINITY;
    window[1] = fmin(search->result.last_time, start + 2 * (length + recovery));
    window[0] = fmax(search->dark.x[0], start - (window[1] - start) / 10);
}

Panel waveforms_panel(Pool *pool, const Study *study, const Search *search) {
    const char *watch = study->probes.watches[search->result.judgement.culprit];
    double window[2];
    choose_window(search, window);
    const bool is_measure =
        search->result.judgement.culprit >= study->probes.count - study->probes.measures;
    const char *label = case_label(pool, study, search);
    Panel panel = {pool_format(pool, "%s pulse%s%s", quantity_label(search->width, "s").text,
                               *label ? ", " : "", label),
                   {"time", "s"},
                   {watch, strpbrk(watch, "(@#") ? vector_unit(watch)
                           : is_measure          ? NULL
                                                 : "V"}};
    panel_add(&panel, "no dose", between(pool, &search->dark, window), REFERENCE);
    if (search->below.count > 0)
        panel_add(&panel,
                  pool_format(pool, "%s rad/s passes", rate_label(search->result.passes).text),
                  between(pool, &search->below, window), SOLID);
    if (search->above.count > 0)
        panel_add(&panel,
                  pool_format(pool, "%s rad/s fails", rate_label(search->result.fails).text),
                  between(pool, &search->above, window), DASHED);
    return panel;
}

static double place_of(const Search *search, Abscissa abscissa) {
    return abscissa == BY_WIDTH   ? search->width
           : abscissa == BY_START ? search->result.start
                                  : search->variant.temperature;
}

/* Of the cases of one width, or of all for SIZE_MAX. Where none has a threshold, the curve has a
 * gap. */
static Curve lowest_thresholds(Pool *pool, const Study *study, Abscissa abscissa, size_t width) {
    Curve curve = curve_new(pool, study->count);
    if (pool->failed)
        return curve;
    for (size_t k = 0; k < study->count; k++) {
        curve.x[k] = place_of(&study->searches[k], abscissa);
        curve.y[k] = NAN;
    }
    curve.count = sort_distinct(curve.x, curve.count);
    for (const Search *search = study->searches; search < study->searches + study->count;
         search++) {
        double *lowest = &curve.y[curve_after(&curve, place_of(search, abscissa)) - 1];
        if (search->result.verdict == THRESHOLD_FOUND &&
            (width == SIZE_MAX || search->width_index == width))
            *lowest = fmin(*lowest, search->result.fails);
    }
    return curve;
}

Panel thresholds_panel(Pool *pool, const Study *study, Abscissa abscissa) {
    static const Axis AXES[] = {
        {"pulse width", "s", true}, {"start of the pulse", "s"}, {"temperature", "C"}};
    const Values *widths = &study->grid.widths;
    Panel panel = {"Upset threshold", AXES[abscissa], {"dose rate", "rad(Si)/s", true}};
    const Curve all = lowest_thresholds(pool, study, abscissa, SIZE_MAX);
    if (abscissa == BY_WIDTH || widths->count >= MOST_SERIES)
        panel_add(&panel, "threshold", all, MARKED);
    for (size_t k = 0; abscissa != BY_WIDTH && widths->count < MOST_SERIES && k < widths->count;
         k++)
        panel_add(&panel, pool_format(pool, "%s", quantity_label(widths->values[k], "s").text),
                  lowest_thresholds(pool, study, abscissa, k), MARKED);
    if (study->required > 0 && !pool->failed && all.count > 1)
        panel_add(
            &panel, "required",
            (Curve){
                2, pool_copy(pool, (double[]){all.x[0], all.x[all.count - 1]}, 2, sizeof(double)),
                pool_copy(pool, (double[]){study->required, study->required}, 2, sizeof(double))},
            DASHED);
    return panel;
}

bool study_plot(FILE *stream, const Study *study, Error *error) {
    SCRATCH_POOL scratch = {0};
    const size_t widths = study->grid.widths.count;
    Panel panels[1 + MOST_WAVEFORM_PANELS] = {thresholds_panel(&scratch, study, BY_WIDTH)};
    size_t count = 1;
    for (size_t k = 0; k < widths && !scratch.failed; k++) {
        const Search *search = cases_worst(study, k);
        /* Of many widths, show the first, the last, and some between. */
        if (search->dark.count > 0 &&
            (widths <= MOST_WAVEFORM_PANELS ||
             k * (MOST_WAVEFORM_PANELS - 1) >= (count - 1) * (widths - 1)))
            panels[count++] = waveforms_panel(&scratch, study, search);
    }
    return pool_ok(&scratch, error) && plot_svg(stream, panels, count, 1, error);
}
