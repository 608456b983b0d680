/* What the targets for files of waveforms share. */
#ifndef PHOTODMD_FUZZ_TRACE_H
#define PHOTODMD_FUZZ_TRACE_H

#include "tables/read.h"
#include "tables/trace.h"
#include "tables/undershoot.h"

#include <math.h>
#include <stdlib.h>

/* What is accepted must be finite, and in order. */
static inline void check_trace(const Bytes *bytes) {
    SCRATCH_POOL pool = {0};
    TraceRequest request = {WANT_TIME, WANT_DOSE_RATE, .interval = bytes->size % 2 ? 1e-9 : 0,
                            .step = bytes->size % 3};
    Error error;
    Table table;
    Trace trace;
    request.y.any_unit = bytes->size % 5 > 0;
    if (!table_parse(&pool, bytes, &table, &error) ||
        !trace_take(&pool, &table, &request, &trace, &error))
        return;
    const Curve *curve = &trace.curve;
    for (size_t i = 0; i < curve->count; i++)
        if (!isfinite(curve->x[i]) || !isfinite(curve->y[i]) ||
            (i > 0 && curve->x[i] < curve->x[i - 1]))
            abort();
    trace_cut(&trace.curve, 1, 5);
    undershoot_remove(&trace.curve, 0);
}

#endif
