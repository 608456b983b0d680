/* The measured dose rate that several commands take, and the options that they share for it. */
#ifndef PHOTODMD_DOSE_TRACE_H
#define PHOTODMD_DOSE_TRACE_H

#include "base/curve.h"
#include "cli/call/command.h"

/* The options for the times of every trace that a command reads. */
// clang-format off
#define TIME_COLUMN_OPTION                                                                         \
    {"time-column", "COLUMN", "the column of time, by name or number", OPTIONAL},                  \
    {"interval", "TIME", "the time between samples, for a file without times", OPTIONAL},          \
    {"from", "TIME", "leave out what a file holds before this time", OPTIONAL},                    \
    {"to", "TIME", "and after this time", OPTIONAL},                                               \
    {"step", "NUMBER", "which step to read of a stepped simulation, from 1", OPTIONAL}
// clang-format on

#define COLUMN_OPTION                                                                              \
    { "column", "COLUMN", "the column of dose rate, by name or number", OPTIONAL }

#define BASELINE_OPTION                                                                            \
    { "remove-baseline", NULL, "subtract the dose trace's level before the pulse", OPTIONAL }

/* Reads a table of time and dose rate. The option `column` and --time-column choose its columns.
 * An inverted trace is turned over and undershoot is set to 0, each with a warning. With
 * `any_unit`, only its shape matters. */
bool dose_trace_read(Call *call, const char *path, const char *column, bool any_unit, Curve *trace,
                     Error *error);

/* What a trace is scaled to, in rad(Si)/s or rad(Si). Both are 0 to leave it as it is. */
typedef struct {
    double peak, dose;
} DoseScale;

/* Reads --peak or --dose for the trace numbered `index` of `count`. */
bool dose_scale_read(Call *call, size_t index, size_t count, DoseScale *scale, Error *error);

static inline bool dose_scale_is_given(DoseScale scale) {
    return scale.peak > 0 || scale.dose > 0;
}

void dose_scale_apply(DoseScale scale, Curve *trace);

/* Reads the trace numbered `index` of `count`, and scales it by its --peak or --dose. */
bool dose_trace_read_scaled(Call *call, const char *path, const char *column, size_t index,
                            size_t count, Curve *trace, Error *error);

#endif
