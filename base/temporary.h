/* A temporary folder of our own, which is made when it is first needed. */
#ifndef PHOTODMD_TEMPORARY_H
#define PHOTODMD_TEMPORARY_H

#include "base/pool.h"

/* Starts out zeroed. */
typedef struct {
    Pool pool;
    const char *path;
    size_t files;
} TemporaryFolder;

/* The path for a new file. It ends as `name` does, in characters that need no quotes. */
bool temporary_path(TemporaryFolder *folder, const char *name, const char **path, Error *error);

bool temporary_write(const char *path, const char *text, Error *error);

/* Gives a file or folder a second name that needs no quotes. */
bool temporary_link(TemporaryFolder *folder, const char *target, const char **path, Error *error);

/* Removes the folder and its files. */
void temporary_close(TemporaryFolder *folder);

#endif
