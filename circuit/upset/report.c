#include "circuit/upset/report.h"

#include "base/text/quantity.h"
#include "circuit/upset/cases.h"

#include <math.h>
#include <string.h>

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

Label rate_label(double rate) {
    return number_label(rate, 2e-3);
}

static double dose_of(const Search *search) {
    return search->result.fails * curve_integral(&search->pulse);
}

static void write_supply(FILE *stream, const SupplyPeak *supply) {
    if (*supply->source)
        fprintf(stream, "%s in %s", quantity_label(supply->current, "A").text, supply->source);
}

static void write_row(FILE *stream, const Study *study, const Search *search) {
    const Result *result = &search->result;
    const double start = result->start;
    fprintf(stream, "%-10s ", quantity_label(search->width, "s").text);
    switch (result->verdict) {
    case THRESHOLD_FOUND:
        fprintf(stream, "%-18s %-12s %-12s %-5zu %-14s %-15s ", rate_label(result->fails).text,
                rate_label(dose_of(search)).text,
                isnan(result->recovery)   ? "-"
                : isinf(result->recovery) ? "not in run"
                                          : quantity_label(result->recovery, "s").text,
                result->runs, study->probes.watches[result->judgement.culprit],
                rate_label(result->passes).text);
        write_supply(stream, &result->supply);
        fputc('\n', stream);
        break;
    case NEVER_FAILS:
        fprintf(stream, "never fails up to %s rad/s%s", rate_label(result->passes).text,
                *result->supply.source ? ", with a peak of " : "");
        write_supply(stream, &result->supply);
        fputc('\n', stream);
        break;
    case FAILS_AT_LOWEST_RATE:
        fprintf(stream, "fails even at %s rad/s%s\n", rate_label(search->result.fails).text,
                search->result.step_dependent ? "" : "; lower --min-rate");
        break;
    case FAILS_WITH_NO_DOSE:
        fprintf(stream, "fails with no dose; check the limit on %s\n",
                study->probes.watches[search->result.judgement.culprit]);
        break;
    case DID_NOT_CONVERGE:
        fprintf(stream, "did not converge at %s rad/s", rate_label(search->result.fails).text);
        fprintf(stream, search->result.passes > 0 ? ", and passes at %s\n" : "\n",
                rate_label(search->result.passes).text);
        break;
    case DOES_NOT_REPEAT:
        fprintf(stream,
                "does not repeat without dose: %s differs from run to run, as an oscillator's "
                "phase does; "
                "judge it by --measure, or by --above or --below without --final\n",
                study->probes.watches[search->result.judgement.culprit]);
        break;
    case RUN_TOO_SHORT:
        fprintf(stream,
                "run too short: the pulse lasts from %s to %s, and the .tran from %s to %s%s\n",
                quantity_label(start, "s").text,
                quantity_label(start + search->pulse.x[search->pulse.count - 1], "s").text,
                quantity_label(search->result.first_time, "s").text,
                quantity_label(search->result.last_time, "s").text,
                study->criterion.grace >= 0 || study->criterion.lasting > 0
                    ? ", which must also hold --recover-within and --for"
                    : "");
        break;
    }
}

/* What a pass, or the lack of one, rests on. */
static void write_doubts(FILE *stream, const Study *study, const Search *search, const char *name) {
    const Judgement *judgement = &search->result.judgement;
    if (search->result.pattern != 0)
        fprintf(stream,
                "note: %s: a 1%% imbalance between junctions decided this; exactly as drawn, "
                "the circuit passes at %s rad/s\n",
                name, rate_label(search->result.passes_as_drawn).text);
    if (search->unleaned)
        fprintf(stream,
                "warning: %s: ngspice cannot alter %s, so it had no imbalance, and a balanced "
                "cell may pass by chance; name it with letters, digits and _\n",
                name, search->unleaned);
    if (search->result.verdict != NEVER_FAILS)
        return;
    if (judgement->reach < UNMOVED)
        fprintf(stream,
                "warning: %s: no dose moved anything watched toward a limit; check --watch "
                "and the limits\n",
                name);
    else if (judgement->unsettled && judgement->nearness > UNDER_WAY)
        fprintf(stream,
                "warning: %s: %s is still moving when the run ends, so it may fail in a "
                "longer .tran\n",
                name, study->probes.watches[judgement->culprit]);
}

static void write_range(FILE *stream, const Search *search, const char *name, const char *what,
                        double rate) {
    if (rate > search->result.range.nonlinear_rate ||
        search->width < 0.999 * search->result.range.nonlinear_width)
        fprintf(stream,
                "warning: %s: %s is outside the range of a nonlinear card (pulses from "
                "%s, up to %s rad/s)\n",
                name, what, quantity_label(search->result.range.nonlinear_width, "s").text,
                rate_label(search->result.range.nonlinear_rate).text);
    if (rate <= search->result.range.max_dose_rate)
        return;
    if (rate * curve_integral(&search->pulse) > search->result.range.max_dose)
        fprintf(stream,
                "warning: %s: %s is past the models' low-injection limit (%s rad/s, or "
                "%s rad in a pulse), so it is an extrapolation, and may be too high. For a card "
                "that holds there, set physics = nonlinear in [training]\n",
                name, what, rate_label(search->result.range.max_dose_rate).text,
                rate_label(search->result.range.max_dose).text);
    else
        fprintf(stream,
                "note: %s: %s is past the steady low-injection limit (%s rad/s), but so "
                "short a pulse stays within it\n",
                name, what, rate_label(search->result.range.max_dose_rate).text);
}

static void write_notes(FILE *stream, const Study *study, const Search *search, const char *name) {
    if (search->result.verdict == DID_NOT_CONVERGE)
        fprintf(stream, "%s: %s\n", name, search->complaint);
    write_doubts(stream, study, search, name);
    if (search->result.step_dependent)
        fprintf(
            stream,
            "warning: %s: %s deviates most where it moves with no dose too, and the result still "
            "depends on the time step at %s; shorten the maximum step on .tran, widen the limit, "
            "or watch a quieter node\n",
            name, study->probes.watches[search->result.judgement.culprit],
            quantity_label(search->result.longest_step, "s").text);
    else if (search->result.longest_step > 0)
        fprintf(stream,
                "note: %s: a watched signal moves with no dose too, so the steps were cut to %s\n",
                name, quantity_label(search->result.longest_step, "s").text);
    if (search->result.verdict == NEVER_FAILS && study->required > 0)
        write_range(stream, search, name, "the required rate", study->required);
    if (search->result.verdict != THRESHOLD_FOUND)
        return;
    if (search->result.judgement.unsettled)
        fprintf(stream,
                "warning: %s: %s is still moving when the run ends, so a longer .tran would change "
                "the threshold\n",
                name, study->probes.watches[search->result.judgement.culprit]);
    if (search->result.judgement.unmeasured)
        fprintf(stream, "note: %s: at the threshold, %s has no result, which counts as failure\n",
                name, study->probes.watches[search->result.judgement.culprit]);
    write_range(stream, search, name, "the threshold", search->result.fails);
}

const char *case_name(Pool *pool, const Study *study, const Search *search) {
    const char *label = case_label(pool, study, search);
    const char *name = pool_format(pool, "%s%s%s", quantity_label(search->width, "s").text,
                                   *label ? ", " : "", label);
    return name ? name : "";
}

const char *verdict_name(Verdict verdict) {
    return VERDICTS[verdict];
}

/* The limits of the cards are worth a word only for the worst case of a width. */
void study_warnings(FILE *stream, const Study *study) {
    if (!isnan(study->searches->variant.temperature) &&
        study->searches->result.range.ignores_temperature)
        fputs("warning: some cards do not follow --temperature; give their devices material = "
              "silicon\n",
              stream);
    for (size_t k = 0; k < study->grid.widths.count; k++) {
        const Search *worst = cases_worst(study, k);
        for (const Search *search = study->searches + k; search < study->searches + study->count;
             search += study->grid.widths.count) {
            SCRATCH_POOL scratch = {0};
            Search shown = *search;
            if (search != worst)
                shown.result.range = (CardRange){INFINITY, INFINITY, INFINITY};
            write_notes(stream, study, &shown, case_name(&scratch, study, search));
        }
    }
}

void case_row(FILE *stream, const Study *study, const Search *search) {
    SCRATCH_POOL scratch = {0};
    const char *label = case_label(&scratch, study, search);
    write_row(stream, study, search);
    if (*label)
        fprintf(stream, "%-10s at %s\n", "", label);
}

void study_table(FILE *stream, const Study *study) {
    const size_t widths = study->grid.widths.count;
    if (study->count > widths)
        fprintf(stream, "The worst of %zu cases for each width:\n", study->count / widths);
    fprintf(stream, "%-10s %-18s %-12s %-12s %-5s %-14s %-15s %s\n", "width", "threshold (rad/s)",
            "dose (rad)", "recovery", "runs", "upset", "passes (rad/s)", "peak supply there");
    for (size_t k = 0; k < widths; k++) {
        const Search *worst = cases_worst(study, k);
        case_row(stream, study, worst);
        for (const Search *search = study->searches + k; search < study->searches + study->count;
             search += widths)
            if (search != worst && case_is_open(search))
                case_row(stream, study, search);
    }
    study_warnings(stream, study);
}

static void write_cell(FILE *stream, bool is_known, double value) {
    fprintf(stream, is_known ? ",%.6g" : ",", value);
}

void study_csv(FILE *stream, const Study *study) {
    const Grid *grid = &study->grid;
    fputs("width_s,threshold_rad_per_s,dose_rad,recovery_s,result,runs,passes_rad_per_s,peak_"
          "supply_A,start_s,temperature_C,seed",
          stream);
    for (size_t k = 0; k < grid->varied_count; k++)
        fprintf(stream, ",%s", grid->varied[k].name);
    for (const Search *search = study->searches; search < study->searches + study->count;
         search++) {
        const Result *result = &search->result;
        const bool found = result->verdict == THRESHOLD_FOUND;
        fprintf(stream, "\n%.9g", search->width);
        write_cell(stream, found, result->fails);
        write_cell(stream, found, dose_of(search));
        fprintf(stream, found && !isnan(result->recovery) ? ",%.4g" : ",", result->recovery);
        fprintf(stream, ",%s,%zu", VERDICTS[result->verdict], result->runs);
        write_cell(stream, result->passes > 0, result->passes);
        write_cell(stream, *result->supply.source, result->supply.current);
        fprintf(stream, ",%.9g", result->start);
        write_cell(stream, !isnan(search->variant.temperature), search->variant.temperature);
        write_cell(stream, search->variant.seed > 0, search->variant.seed);
        for (size_t k = 0; k < grid->varied_count; k++)
            fprintf(stream, ",%.9g", search->variant.values[k]);
    }
    fputc('\n', stream);
}
