/* Any bytes as a table. What is accepted must be finite, and in order. */
#include "tables/plain/plain.h"
#include "tables/trace.h"
#include "tests/fuzz/target.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH_POOL pool = {0};
    Error error;
    Text text;
    Table table;
    Curve trace;
    if (!text_decode(&pool, "fuzz", (const char *)data, size, TABLE_LIMITS, &text, &error) ||
        !plain_table_parse(&pool, &text, &table, &error) ||
        !trace_from_table(&table, WANT_TIME, WANT_DOSE_RATE, &trace, &error))
        return 0;
    for (size_t i = 0; i < trace.count; i++)
        if (!isfinite(trace.x[i] + trace.y[i]) || (i > 0 && trace.x[i] < trace.x[i - 1]))
            abort();
    return 0;
}
