#include "circuit/ngspice/report.h"

#include "base/plot/plot.h"
#include "base/text/output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PANELS = 4, MOST_SUMMARY_ROWS = 24 };

bool results_have_scale(const Analysis *analysis) {
    if (analysis->points == 1 && strncmp(analysis->name, "op", 2) == 0)
        return false;
    return analysis->points > 1 || vector_unit(analysis->vectors[analysis->scale]) == NULL ||
           !strchr(analysis->vectors[analysis->scale], '(');
}

static int compare_names(const void *left, const void *right, void *analysis) {
    const char **names = ((const Analysis *)analysis)->vectors;
    const char *a = names[*(const size_t *)left];
    const char *b = names[*(const size_t *)right];
    int kinds = (*b == 'v') - (*a == 'v'); /* voltages first */
    return kinds != 0 ? kinds : strverscmp(a, b);
}

bool results_select(Pool *pool, Analysis *analysis, const char *const *names, size_t count,
                    Selection *selection, Error *error) {
    *selection =
        (Selection){0, pool_array(pool, analysis->count + count, sizeof(size_t)), count > 0};
    if (!pool_ok(pool, error))
        return false;
    for (size_t k = 0; k < count; k++)
        if (!analysis_require(analysis, names[k], &selection->vectors[selection->count++], error))
            return false;
    if (count > 0)
        return true;
    for (size_t k = 0; k < analysis->count; k++)
        if (analysis->traits[k].is_saved && !strstr(analysis->vectors[k], PRIVATE_NAME) &&
            (k != analysis->scale || !results_have_scale(analysis)))
            selection->vectors[selection->count++] = k;
    qsort_r(selection->vectors, selection->count, sizeof(size_t), compare_names, analysis);
    return true;
}

static double degrees(double complex value) {
    return carg(value) * 180 / M_PI;
}

/* A name such as v(a,b) needs quotes. */
static void write_heading(FILE *stream, const char *part, const char *name) {
    SCRATCH_POOL scratch = {0};
    const char *heading = pool_format(&scratch, "%s(%s)", part, name);
    csv_write_text(stream, heading ? heading : name);
}

void results_csv(FILE *stream, const Analysis *analysis, const Selection *selection) {
    const bool scaled = results_have_scale(analysis);
    if (scaled)
        csv_write_text(stream, analysis->vectors[analysis->scale]);
    for (size_t k = 0; k < selection->count; k++) {
        const char *name = analysis->vectors[selection->vectors[k]];
        fputs(k > 0 || scaled ? "," : "", stream);
        if (analysis->traits[selection->vectors[k]].is_complex) {
            write_heading(stream, "mag", name);
            fputc(',', stream);
            write_heading(stream, "phase_deg", name);
        } else {
            csv_write_text(stream, name);
        }
    }
    fputc('\n', stream);

    for (size_t i = 0; i < analysis->points; i++) {
        if (scaled)
            fprintf(stream, "%.15g", creal(analysis->values[i][analysis->scale]));
        for (size_t k = 0; k < selection->count; k++) {
            double complex value = analysis->values[i][selection->vectors[k]];
            fputs(k > 0 || scaled ? "," : "", stream);
            if (analysis->traits[selection->vectors[k]].is_complex)
                fprintf(stream, "%.12g,%.12g", cabs(value), degrees(value));
            else
                fprintf(stream, "%.12g", creal(value));
        }
        fputc('\n', stream);
    }
}

static Curve size_of(Pool *pool, const Analysis *analysis, size_t vector) {
    return analysis_curve(pool, analysis, vector,
                          analysis->traits[vector].is_complex ? cabs : creal);
}

static void find_extremes(const Curve *curve, double *least, double *greatest) {
    *least = *greatest = curve->y[0];
    for (size_t i = 1; i < curve->count; i++) {
        *least = fmin(*least, curve->y[i]);
        *greatest = fmax(*greatest, curve->y[i]);
    }
}

/* `marked` is whether the row has to say that it holds a magnitude. */
static bool summarize(FILE *stream, const Analysis *analysis, size_t vector, bool marked,
                      Error *error) {
    SCRATCH_POOL scratch = {0};
    const Curve curve = size_of(&scratch, analysis, vector);
    const char *name = pool_format(&scratch, marked ? "mag(%s)" : "%s", analysis->vectors[vector]);
    double least = 0;
    double greatest = 0;
    if (!pool_ok(&scratch, error))
        return false;
    find_extremes(&curve, &least, &greatest);
    fprintf(stream, "%-24s %13.6g %13.6g %13.6g\n", name, least, greatest,
            curve.y[curve.count - 1]);
    return true;
}

bool results_summary(FILE *stream, const Analysis *analysis, const Selection *selection,
                     Error *error) {
    bool all_complex = analysis->is_complex;
    for (size_t k = 0; k < selection->count; k++)
        all_complex &= analysis->traits[selection->vectors[k]].is_complex;
    fprintf(stream, "%-24s %13s %13s %13s\n", all_complex ? "magnitude of" : "vector", "least",
            "greatest", "last");
    /* What stands for the scale of a single point is a result too, such as the gain of tf. */
    if (analysis->points == 1 && results_have_scale(analysis) && !selection->chosen &&
        !summarize(stream, analysis, analysis->scale, false, error))
        return false;
    for (size_t k = 0; k < selection->count && k < MOST_SUMMARY_ROWS; k++) {
        const size_t vector = selection->vectors[k];
        if (!summarize(stream, analysis, vector,
                       analysis->traits[vector].is_complex && !all_complex, error))
            return false;
    }
    if (selection->count > MOST_SUMMARY_ROWS)
        fprintf(stream, "and %zu more, which --csv gives\n", selection->count - MOST_SUMMARY_ROWS);
    return true;
}

/* Supplies and other vectors that never change would only take room. */
static bool drop_constant(Pool *pool, const Analysis *analysis, const Selection *selection,
                          Selection *shown, Error *error) {
    *shown = (Selection){0, pool_array(pool, selection->count, sizeof(size_t)), false};
    for (size_t k = 0; k < selection->count; k++) {
        SCRATCH_POOL scratch = {0};
        Curve curve = size_of(&scratch, analysis, selection->vectors[k]);
        double least = 0;
        double greatest = 0;
        if (!pool_ok(pool, error) || !pool_ok(&scratch, error))
            return false;
        find_extremes(&curve, &least, &greatest);
        if (selection->chosen || greatest - least > 1e-9 * fabs(greatest))
            shown->vectors[shown->count++] = selection->vectors[k];
    }
    if (shown->count == 0)
        *shown = *selection;
    return true;
}

/* A few vectors get a panel each. Many share one a unit. */
static Panel *panel_for(Panel *panels, size_t *count, const char *name, bool shared) {
    const char *unit = vector_unit(name);
    const char *kind = !unit ? "value" : *unit == 'V' ? "voltage" : "current";
    for (size_t k = 0; shared && k < *count; k++)
        if (strcmp(panels[k].y.name, kind) == 0)
            return &panels[k];
    panels[*count].y = (Axis){shared ? kind : name, unit, false};
    return &panels[(*count)++];
}

bool results_plot(FILE *stream, const Analysis *analysis, const Selection *selection,
                  size_t *left_out, Error *error) {
    SCRATCH_POOL scratch = {0};
    Selection shown;
    Panel panels[MOST_PANELS + 1] = {0};
    Panel phases = {.y = {"phase", "degrees", false}};
    size_t count = 0;
    if (analysis->points < 2 || selection->count == 0)
        return fail(error, "%s has a single point, so there is nothing to plot", analysis->name);
    if (!drop_constant(&scratch, analysis, selection, &shown, error))
        return false;

    const char *scale = analysis->vectors[analysis->scale];
    const bool spectrum = strcmp(scale, "frequency") == 0;
    const bool shared = shown.count > MOST_PANELS || spectrum;
    *left_out = 0;
    for (size_t k = 0; k < shown.count; k++) {
        const char *name = analysis->vectors[shown.vectors[k]];
        const bool is_complex = analysis->traits[shown.vectors[k]].is_complex;
        const bool is_signed = !is_complex && !analysis->traits[shown.vectors[k]].is_saved;
        Panel *panel = panel_for(panels, &count, name, shared);
        if (panel->count == MOST_SERIES) {
            ++*left_out;
            continue;
        }
        panel->y.logarithmic =
            spectrum && !is_signed && (panel->count == 0 || panel->y.logarithmic);
        panel_add(panel, shared ? name : NULL, size_of(&scratch, analysis, shown.vectors[k]),
                  SOLID);
        if (is_complex && phases.count < MOST_SERIES)
            panel_add(&phases, name, analysis_curve(&scratch, analysis, shown.vectors[k], degrees),
                      SOLID);
    }
    if (phases.count > 0)
        panels[count++] = phases;
    for (size_t k = 0; k < count; k++)
        panels[k].x = (Axis){scale, vector_unit(scale), spectrum};
    return pool_ok(&scratch, error) && plot_svg(stream, panels, count, 1, error);
}
