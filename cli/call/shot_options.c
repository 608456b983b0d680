#include "cli/call/shot_options.h"

#include "cli/call/trace_options.h"

/* With a load, the trace is the voltage across it. */
static bool read_current(Call *call, const char *path, double load, Curve *current, Error *error) {
    Wanted value = load > 0
                       ? (Wanted){VOLTAGE, "voltage", .advice = "leave out --load for a current"}
                       : (Wanted){CURRENT, "current total",
                                  .advice = "give --load for a voltage, such as --load 50ohm"};
    value.choice = call_option(call, "measured-column");
    value.option = "--measured-column";
    if (!call_trace(call, path, value, current, error))
        return false;
    for (size_t i = 0; load > 0 && i < current->count; i++)
        current->y[i] /= load;
    return true;
}

/* An option that is given once for all shots, or once for each. */
static bool read_for_shot(Call *call, const char *name, Dimension dimension, size_t index,
                          size_t count, double *value, Error *error) {
    const char **texts = NULL;
    size_t given = 0;
    if (!call_list(call, name, false, &texts, &given, error))
        return false;
    if (given != 1 && given != count)
        return fail_usage(call, error, "give one --%s, or one for each --measured", name);
    return call_parse_positive(call, name, texts[given == 1 ? 0 : index], dimension, value, error);
}

static bool read_trapezoid(Call *call, size_t index, size_t count, Curve *dose, Error *error) {
    const bool by_dose = call_option(call, "dose");
    double width = 0;
    double size = 0;
    if (!read_for_shot(call, "width", TIME, index, count, &width, error) ||
        !read_for_shot(call, by_dose ? "dose" : "rate", by_dose ? DOSE : DOSE_RATE, index, count,
                       &size, error))
        return false;
    *dose = curve_trapezoid(&call->pool, 0, width, by_dose ? size / width : size);
    return pool_ok(&call->pool, error);
}

static bool check_pulses(Call *call, size_t pulse_count, size_t shot_count, Error *error) {
    if (!call_option(call, "width") == (pulse_count == 0))
        return fail_usage(call, error, "give either --pulse, or --width and --rate");
    if (pulse_count > 0 && call_option(call, "rate"))
        return fail_usage(call, error, "--rate goes with --width; --peak scales a --pulse");
    if (pulse_count > 0)
        return pulse_count == shot_count ||
               fail_usage(call, error, "give one --pulse for each --measured");
    if (call_option(call, "peak") || call_option(call, "pulse-column"))
        return fail_usage(call, error, "--peak and --pulse-column go with --pulse");
    return !call_option(call, "rate") != !call_option(call, "dose") ||
           fail_usage(call, error, "--width needs either --rate or --dose");
}

bool call_shots(Call *call, Shot **shots, size_t *count, double *load, Error *error) {
    const char **pulses = NULL;
    const char **measured = NULL;
    size_t pulse_count = 0;
    if (!call_list(call, "pulse", false, &pulses, &pulse_count, error) ||
        !call_list(call, "measured", false, &measured, count, error))
        return false;
    *shots = pool_array(&call->pool, *count, sizeof(Shot));
    if (!pool_ok(&call->pool, error) || !check_pulses(call, pulse_count, *count, error) ||
        !call_positive(call, "load", RESISTANCE, load, error))
        return false;
    for (size_t s = 0; s < *count; s++) {
        Shot *shot = &(*shots)[s];
        shot->name = measured[s];
        const bool has_dose = pulse_count > 0
                                  ? dose_trace_read_scaled(call, pulses[s], "pulse-column", s,
                                                           *count, &shot->dose, error)
                                  : read_trapezoid(call, s, *count, &shot->dose, error);
        if (!has_dose || !read_current(call, measured[s], *load, &shot->current, error))
            return false;
    }
    return true;
}
