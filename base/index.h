/* Finds things by name in constant time. */
#ifndef PHOTODMD_INDEX_H
#define PHOTODMD_INDEX_H

#include "base/error.h"

#include <search.h>

/* Starts out zeroed. It keeps the names by reference. */
typedef struct {
    struct hsearch_data table;
} Index;

#define SCRATCH_INDEX __attribute__((cleanup(index_close))) Index

bool index_open(Index *index, size_t capacity, Error *error);
void index_close(Index *index);

/* The first item of a name stays. */
void index_add(Index *index, const char *name, void *item);
void *index_find(Index *index, const char *name);

#endif
