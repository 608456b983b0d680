/* Reads any trace against time, by the options that TIME_COLUMN_OPTION declares. */
#ifndef PHOTODMD_TRACE_OPTIONS_H
#define PHOTODMD_TRACE_OPTIONS_H

#include "cli/call/command.h"
#include "tables/trace.h"

/* Also adds the columns and units that it took to the end of the summary. */
bool call_trace(Call *call, const char *path, Wanted value, Curve *curve, Error *error);

#endif
