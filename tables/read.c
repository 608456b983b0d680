#include "tables/read.h"

#include "tables/plain/plain.h"

bool table_read(Pool *pool, const char *path, Table *table, Error *error) {
    SCRATCH_POOL scratch = {0};
    Text text;
    return text_read(&scratch, path, TABLE_LIMITS, &text, error) &&
           plain_table_parse(pool, &text, table, error);
}
