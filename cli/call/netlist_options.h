/* The options of commands that run ngspice or write lines for it. */
#ifndef PHOTODMD_NETLIST_OPTIONS_H
#define PHOTODMD_NETLIST_OPTIONS_H

#include "cli/call/command.h"

/* Reads an option that goes into a netlist as the name of a node or an element. */
bool call_spice_name(Call *call, const char *option, const char **name, Error *error);

#define DEFAULT_TIMEOUT 600 /* s */
#define TIMEOUT_OPTION                                                                             \
    { "timeout", "TIME", "for each run of ngspice (default: 600s)", OPTIONAL }

#endif
