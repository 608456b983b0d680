/* Runs another program, without a shell. */
#ifndef PHOTODMD_PROCESS_H
#define PHOTODMD_PROCESS_H

#include "base/pool.h"

#include <stdio.h>

typedef struct {
    int status;         /* 128 + the signal if it was killed */
    char *out, *errors; /* what it printed */
} Finished;

/* Finds arguments[0] on the PATH, and waits for it. It reads `input` from the start, or nothing if
 * that is NULL. Fails only if the program cannot be started. */
bool process_run(Pool *pool, const char *const arguments[], FILE *input, Finished *finished,
                 Error *error);

#endif
