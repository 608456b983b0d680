#include "trainer/fit/report.h"

#include "base/plot/plot.h"

#include <math.h>

/* The offset is reported as it stands in the user's file, whichever way up that is. */
static void write_value(FILE *stream, const Fit *fit, const Unknown *unknown) {
    const double value = unknown->kind == OF_OFFSET && fit->shots[unknown->shot].inverted
                             ? -unknown->value
                             : unknown->value;
    const char *prefix = "";
    const char *unit = unknown->kind == OF_OFFSET ? "A" : "s";
    double factor = quantity_prefix(fmax(fabs(value), unknown->standard_error), &prefix);
    if (unknown->kind == OF_DEVICE && unknown->key->dimension != TIME) {
        prefix = "";
        unit = device_key_unit(unknown->key, &factor);
    }
    const double digits = fmax(5e-6, fmin(5e-3, 0.02 * unknown->standard_error / fabs(value)));
    fprintf(stream, "%s +/- %s %s%s", number_label(value / factor, digits).text,
            number_label(unknown->standard_error / factor, 0.05).text, prefix, unit);
    if (unknown->scale == 0)
        fprintf(stream, " (%.2g%%)", 100 * unknown->standard_error / value);
}

static void write_shot(FILE *stream, const Shot *shot) {
    const double peak = largest_magnitude(shot->current.y, shot->current.count);
    fprintf(stream, "%s: residual %s rms, %.2g%% of the peak, over %zu samples\n", shot->name,
            quantity_label(shot->residual, "A").text, 100 * shot->residual / peak,
            shot->current.count);
    if (shot->inverted)
        fprintf(stream, "%s: the trace is inverted, and was turned over\n", shot->name);
    if (trace_is_clipped(&shot->current))
        fprintf(
            stream,
            "warning: %s is flat at its peak, as if clipped; record the shot on a wider range\n",
            shot->name);
    if (shot_is_misfit(shot))
        fprintf(stream,
                "warning: the residual of %s is well above its noise, so the model does not "
                "describe it; look at --plot, and consider freeing delay, offset or more keys\n",
                shot->name);
}

bool calibration_summary(FILE *stream, const Fit *fit, Error *error) {
    const Unknown *vague = NULL;
    bool misfit = false;
    for (size_t s = 0; s < fit->shot_count; s++)
        misfit |= shot_is_misfit(&fit->shots[s]);
    for (const Unknown *unknown = fit->unknowns; unknown < fit->unknowns + fit->unknown_count;
         unknown++) {
        fprintf(stream, "%-28s ", unknown->name);
        if (unknown->determined)
            write_value(stream, fit, unknown);
        else if (unknown->at_limit)
            fputs("not determined: the fit runs into the limit of what is physical", stream);
        else if (unknown->confused_with)
            fprintf(stream, "not determined: the data cannot separate it from %s",
                    unknown->confused_with->name);
        else
            fputs(misfit ? "not determined by so poor a fit"
                         : "not determined: the data hardly depend on it",
                  stream);
        fputc('\n', stream);
        vague = vague || unknown->determined ? vague : unknown;
    }
    for (size_t s = 0; s < fit->shot_count; s++)
        write_shot(stream, &fit->shots[s]);
    return !vague ||
           fail(error, "the data cannot determine %s%s%s, so no device file is written; %s",
                vague->name, vague->confused_with ? " apart from " : "",
                vague->confused_with ? vague->confused_with->name : "",
                misfit ? "first get the model to follow the data"
                       : "free fewer parameters, or add a shot of another length");
}

bool calibration_plot(FILE *stream, const Fit *fit, Error *error) {
    SCRATCH_POOL scratch = {0};
    Panel *panels = pool_array(&scratch, 2 * fit->shot_count, sizeof *panels);
    for (size_t s = 0; s < fit->shot_count; s++) {
        const Shot *shot = &fit->shots[s];
        Curve residual = {shot->current.count, shot->current.x,
                          pool_array(&scratch, shot->current.count, sizeof(double))};
        if (!pool_ok(&scratch, error))
            return false;
        for (size_t i = 0; i < residual.count; i++)
            residual.y[i] = shot->current.y[i] - shot->fitted.y[i];
        panels[2 * s] = (Panel){shot->name, {"time", "s"}, {"current", "A"}};
        panel_add(&panels[2 * s], shot->inverted ? "data, inverted" : "data", shot->current,
                  REFERENCE);
        panel_add(&panels[2 * s], "fit", shot->fitted, SOLID);
        panels[2 * s + 1] = (Panel){NULL, {"time", "s"}, {"data less fit", "A"}};
        panel_add(&panels[2 * s + 1], "residual", residual, SOLID);
    }
    return plot_svg(stream, panels, 2 * fit->shot_count, 1, error);
}
