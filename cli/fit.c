#include "cli/call/device_options.h"
#include "cli/call/dose_trace.h"
#include "cli/call/terminal.h"
#include "cli/call/trace_options.h"
#include "cli/commands.h"
#include "trainer/device/device_edit.h"
#include "trainer/fit/report.h"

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

static bool read_shots(Call *call, Fit *fit, Error *error) {
    const char **pulses = NULL;
    const char **measured = NULL;
    size_t pulse_count = 0;
    if (!call_list(call, "pulse", false, &pulses, &pulse_count, error) ||
        !call_list(call, "measured", false, &measured, &fit->shot_count, error) ||
        !call_positive(call, "load", RESISTANCE, &fit->load, error))
        return false;
    if (pulse_count != fit->shot_count)
        return fail_usage(call, error, "give one --pulse for each --measured");
    fit->shots = pool_array(&call->pool, fit->shot_count, sizeof(Shot));
    if (!pool_ok(&call->pool, error))
        return false;
    for (size_t s = 0; s < fit->shot_count; s++) {
        Shot *shot = &fit->shots[s];
        shot->name = measured[s];
        if (!dose_trace_read_scaled(call, pulses[s], "pulse-column", s, fit->shot_count,
                                    &shot->dose, error) ||
            !read_current(call, measured[s], fit->load, &shot->current, error))
            return false;
    }
    return true;
}

static bool read_unknowns(Call *call, Fit *fit, Error *error) {
    const char **names = NULL;
    size_t count = 0;
    if (!call_list(call, "free", true, &names, &count, error))
        return false;
    for (size_t k = 0; k < count; k++) {
        if (!fit_free(fit, names[k], error)) {
            call->failure = STATUS_USAGE;
            return fail_within(error, "--free: ");
        }
    }
    return true;
}

static bool run(Call *call, Error *error) {
    DeviceFile file;
    FILE *output = NULL;
    FILE *plot = NULL;
    if (!call_device(call, &file, error))
        return false;
    Fit fit = {.device = file.device};
    if (!call_bias(call, &fit.device, &fit.bias, error) || !read_shots(call, &fit, error) ||
        !read_unknowns(call, &fit, error) || !call_output(call, "output", &output, error) ||
        !call_output(call, "plot", &plot, error))
        return false;

    terminal_progress("fitting", 0);
    if (!fit_solve(&call->pool, &fit, error) || (plot && !calibration_plot(plot, &fit, error)))
        return false;
    if (calibration_summary(call->summary, &fit, error)) {
        device_edit_write(output, &file, &fit.device, call_option(call, "output"));
        return true;
    }
    outputs_drop(&call->outputs, output); /* the plot may show what went wrong */
    outputs_commit(&call->outputs, error);
    return false;
}

const Command FIT_COMMAND = {
    .name = "fit",
    .operand = "DEVICE.ini",
    .summary = "Calibrate a device file to measured shots",
    .example = "photodmd fit my_diode.ini --pulse dose.csv --measured current.csv \\\n"
               "      --free n_region.lifetime,device.area -o fitted.ini",
    .options =
        (const Option[]){
            {"pulse", "DOSE.csv", "the dose rate of a shot; repeat it for more shots",
             REQUIRED | REPEATS | INPUT_FILE},
            {"measured", "CURRENT.csv", "the current of that shot",
             REQUIRED | REPEATS | INPUT_FILE},
            {"free", "KEYS", "what to fit: section.key, delay or offset", REQUIRED | REPEATS},
            {"output", "FITTED.ini", "the device file to write", REQUIRED},
            {"load", "RESISTANCE", "the trace is the voltage across this, such as 50ohm", OPTIONAL},
            {"peak", "RATE", "scale a dose trace to this peak; one for each shot", REPEATS},
            {"dose", "DOSE", "or to this total dose", REPEATS},
            {"bias", "VOLTAGE", "anode minus cathode in the shots (default: 0)", OPTIONAL},
            {"plot", "FILE.svg", "draw data, fit and residual", OPTIONAL},
            {"pulse-column", "COLUMN", "the column of dose rate, by name or number", OPTIONAL},
            {"measured-column", "COLUMN", "the column of current", OPTIONAL},
            TIME_COLUMN_OPTION,
            BASELINE_OPTION,
            {0},
        },
    .run = run,
};
