#include "base/index.h"

bool index_open(Index *index, size_t capacity, Error *error) {
    return hcreate_r(2 * capacity + 1, &index->table) || fail(error, "out of memory");
}

void index_close(Index *index) {
    hdestroy_r(&index->table);
}

void index_add(Index *index, const char *name, void *item) {
    ENTRY *entry = NULL;
    hsearch_r((ENTRY){(char *)name, item}, ENTER, &entry, &index->table);
}

void *index_find(Index *index, const char *name) {
    ENTRY *entry = NULL;
    return hsearch_r((ENTRY){(char *)name, NULL}, FIND, &entry, &index->table) ? entry->data : NULL;
}
