#include "circuit/upset/report.h"

#include "base/plot/plot.h"
#include "base/text/quantity.h"

#include <math.h>
#include <string.h>

enum { MOST_WAVEFORM_PANELS = 4 };

/* Fractions of the way to a limit. */
static const double UNMOVED = 1e-9;
static const double UNDER_WAY = 0.01;

static const char *const VERDICTS[] = {
    [THRESHOLD_FOUND] = "threshold",
    [NEVER_FAILS] = "never_fails",
    [FAILS_AT_LOWEST_RATE] = "fails_at_lowest_rate",
    [FAILS_WITH_NO_DOSE] = "fails_with_no_dose",
    [DID_NOT_CONVERGE] = "did_not_converge",
    [RUN_TOO_SHORT] = "run_too_short",
    [DOES_NOT_REPEAT] = "does_not_repeat",
};

static Label rate_label(double rate) {
    return number_label(rate, 2e-3);
}

static double dose_of(const Search *search) {
    return search->fails * curve_integral(&search->pulse);
}

static void write_row(FILE *stream, const Study *study, const Search *search) {
    const double start = study->criterion.start;
    fprintf(stream, "%-10s ", quantity_label(search->width, "s").text);
    switch (search->verdict) {
    case THRESHOLD_FOUND:
        fprintf(stream, "%-18s %-12s %-12s %-5zu %s\n", rate_label(search->fails).text,
                rate_label(dose_of(search)).text,
                isinf(search->recovery) ? "not in run" : quantity_label(search->recovery, "s").text,
                search->runs, study->probes.watches[search->judgement.culprit]);
        break;
    case NEVER_FAILS:
        fprintf(stream, "never fails up to %s rad/s\n", rate_label(search->passes).text);
        break;
    case FAILS_AT_LOWEST_RATE:
        fprintf(stream, "fails even at %s rad/s%s\n", rate_label(search->fails).text,
                search->step_dependent ? "" : "; lower --min-rate");
        break;
    case FAILS_WITH_NO_DOSE:
        fprintf(stream, "fails with no dose; check the limit on %s\n",
                study->probes.watches[search->judgement.culprit]);
        break;
    case DID_NOT_CONVERGE:
        fprintf(stream, "did not converge at %s rad/s", rate_label(search->fails).text);
        fprintf(stream, search->passes > 0 ? ", and passes at %s\n" : "\n",
                rate_label(search->passes).text);
        break;
    case DOES_NOT_REPEAT:
        fprintf(stream,
                "does not repeat without dose: %s differs from run to run, as an oscillator's "
                "phase does; "
                "judge it by --above or --below, without --final\n",
                study->probes.watches[search->judgement.culprit]);
        break;
    case RUN_TOO_SHORT:
        fprintf(stream,
                "run too short: the pulse lasts from %s to %s, and the .tran from %s to %s\n",
                quantity_label(start, "s").text,
                quantity_label(start + search->pulse.x[search->pulse.count - 1], "s").text,
                quantity_label(study->first_time, "s").text,
                quantity_label(study->last_time, "s").text);
        break;
    }
}

/* What a pass, or the lack of one, rests on. */
static void write_doubts(FILE *stream, const Study *study, const Search *search) {
    const Label width = quantity_label(search->width, "s");
    const Judgement *judgement = &search->judgement;
    if (search->pattern != 0)
        fprintf(stream,
                "note: %s: a 1%% imbalance between junctions decided this; exactly as drawn, "
                "the circuit passes at %s rad/s\n",
                width.text, rate_label(search->passes_as_drawn).text);
    if (search->unleaned)
        fprintf(stream,
                "warning: %s: ngspice cannot alter %s, so it had no imbalance, and a balanced "
                "cell may pass by chance; name it with letters, digits and _\n",
                width.text, search->unleaned);
    if (search->verdict != NEVER_FAILS)
        return;
    if (judgement->reach < UNMOVED)
        fprintf(stream,
                "warning: %s: no dose moved anything watched toward a limit; check --watch "
                "and the limits\n",
                width.text);
    else if (judgement->unsettled && judgement->nearness > UNDER_WAY)
        fprintf(stream,
                "warning: %s: %s is still moving when the run ends, so it may fail in a "
                "longer .tran\n",
                width.text, study->probes.watches[judgement->culprit]);
}

static void write_notes(FILE *stream, const Study *study, const Search *search) {
    const Label width = quantity_label(search->width, "s");
    if (search->verdict == DID_NOT_CONVERGE)
        fprintf(stream, "%s: %s\n", width.text, search->complaint);
    write_doubts(stream, study, search);
    if (search->step_dependent)
        fprintf(
            stream,
            "warning: %s: %s deviates most where it moves with no dose too, and the result still "
            "depends on the time step at %s; shorten the maximum step on .tran, widen the limit, "
            "or watch a quieter node\n",
            width.text, study->probes.watches[search->judgement.culprit],
            quantity_label(search->longest_step, "s").text);
    else if (search->longest_step > 0)
        fprintf(stream,
                "note: %s: a watched signal moves with no dose too, so the steps were cut to %s\n",
                width.text, quantity_label(search->longest_step, "s").text);
    if (search->verdict != THRESHOLD_FOUND)
        return;
    if (search->judgement.unsettled)
        fprintf(stream,
                "warning: %s: %s is still moving when the run ends, so a longer .tran would change "
                "the threshold\n",
                width.text, study->probes.watches[search->judgement.culprit]);
    if (search->fails > study->range.nonlinear_rate ||
        search->width < 0.999 * study->range.nonlinear_width)
        fprintf(stream,
                "warning: %s: the threshold is outside the range of a nonlinear card (pulses from "
                "%s, up to %s rad/s)\n",
                width.text, quantity_label(study->range.nonlinear_width, "s").text,
                rate_label(study->range.nonlinear_rate).text);
    if (search->fails <= study->range.max_dose_rate)
        return;
    if (dose_of(search) > study->range.max_dose)
        fprintf(stream,
                "warning: %s: the threshold is past the models' low-injection limit (%s rad/s, or "
                "%s rad in a pulse), so it is an extrapolation, and may be too high. For a card "
                "that holds there, set physics = nonlinear in [training]\n",
                width.text, rate_label(study->range.max_dose_rate).text,
                rate_label(study->range.max_dose).text);
    else
        fprintf(stream,
                "note: %s: the threshold is past the steady low-injection limit (%s rad/s), but so "
                "short a pulse stays within it\n",
                width.text, rate_label(study->range.max_dose_rate).text);
}

void study_table(FILE *stream, const Study *study) {
    fprintf(stream, "%-10s %-18s %-12s %-12s %-5s %s\n", "width", "threshold (rad/s)", "dose (rad)",
            "recovery", "runs", "upset");
    for (size_t k = 0; k < study->count; k++)
        write_row(stream, study, &study->searches[k]);
    for (size_t k = 0; k < study->count; k++)
        write_notes(stream, study, &study->searches[k]);
}

void study_csv(FILE *stream, const Study *study) {
    fputs("width_s,threshold_rad_per_s,dose_rad,recovery_s,result,runs\n", stream);
    for (const Search *search = study->searches; search < study->searches + study->count;
         search++) {
        fprintf(stream, "%.9g,", search->width);
        if (search->verdict == THRESHOLD_FOUND)
            fprintf(stream, "%.6g,%.6g,%.4g", search->fails, dose_of(search), search->recovery);
        else
            fputs(",,", stream);
        fprintf(stream, ",%s,%zu\n", VERDICTS[search->verdict], search->runs);
    }
}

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
static void choose_window(const Study *study, const Search *search, double window[2]) {
    const double start = study->criterion.start;
    const double length = search->pulse.x[search->pulse.count - 1];
    const double recovery = search->below.count > 0
                                ? recovery_time(&search->below, &search->dark, start + length)
                                : INFINITY;
    window[1] = fmin(study->last_time, start + 2 * (length + recovery));
    window[0] = fmax(search->dark.x[0], start - (window[1] - start) / 10);
}

static void draw_waveforms(Pool *pool, const Study *study, const Search *search, Panel *panel) {
    const char *watch = study->probes.watches[search->judgement.culprit];
    double window[2];
    choose_window(study, search, window);
    *panel = (Panel){pool_format(pool, "%s pulse", quantity_label(search->width, "s").text),
                     {"time", "s"},
                     {watch, strpbrk(watch, "(@#") ? vector_unit(watch) : "V"}};
    panel_add(panel, "no dose", between(pool, &search->dark, window), REFERENCE);
    if (search->below.count > 0)
        panel_add(panel, pool_format(pool, "%s rad/s passes", rate_label(search->passes).text),
                  between(pool, &search->below, window), SOLID);
    if (search->above.count > 0)
        panel_add(panel, pool_format(pool, "%s rad/s fails", rate_label(search->fails).text),
                  between(pool, &search->above, window), DASHED);
}

bool study_plot(FILE *stream, const Study *study, Error *error) {
    SCRATCH_POOL scratch = {0};
    Panel panels[1 + MOST_WAVEFORM_PANELS] = {
        {"Upset threshold", {"pulse width", "s", true}, {"dose rate", "rad(Si)/s", true}}};
    Curve curve = curve_new(&scratch, study->count);
    size_t count = 1;
    if (!pool_ok(&scratch, error))
        return false;
    for (size_t k = 0; k < study->count; k++) {
        const Search *search = &study->searches[k];
        size_t place = k; /* in the order of width */
        for (; place > 0 && curve.x[place - 1] > search->width; place--) {
            curve.x[place] = curve.x[place - 1];
            curve.y[place] = curve.y[place - 1];
        }
        curve.x[place] = search->width;
        curve.y[place] = search->verdict == THRESHOLD_FOUND ? search->fails : NAN;

        /* Of many widths, show the first, the last, and some between. */
        if (search->dark.count > 0 &&
            (study->count <= MOST_WAVEFORM_PANELS ||
             k * (MOST_WAVEFORM_PANELS - 1) >= (count - 1) * (study->count - 1)))
            draw_waveforms(&scratch, study, search, &panels[count++]);
    }
    panel_add(&panels[0], "threshold", curve, MARKED);
    return pool_ok(&scratch, error) && plot_svg(stream, panels, count, 1, error);
}
