/* Brings the listed lines up to the values that ngspice has in force. The listing shows
 * nothing of an expression of the temperature, or of alter and altermod. */
#ifndef PHOTODMD_IN_FORCE_H
#define PHOTODMD_IN_FORCE_H

#include "circuit/design/elements.h"

/* The alterations that a control block makes while a design loads. Set the pool, zero the rest. */
typedef struct {
    Pool *pool;
    size_t count;
    char **commands;
} Alterations;

/* A Listener, for that load. */
void alterations_note(void *alterations, const char *line, bool warning);

/* Also reads the options, and the parameters of subcircuits. */
bool in_force_read(Pool *pool, Session *session, const Alterations *alterations,
                   Inventory *inventory, Error *error);

#endif
