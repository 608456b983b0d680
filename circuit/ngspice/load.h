/* Opens a session with the plugin and a netlist loaded, as plain ngspice would see that netlist. */
#ifndef PHOTODMD_LOAD_H
#define PHOTODMD_LOAD_H

#include "circuit/ngspice/session.h"

typedef struct {
    const char *netlist, *plugin; /* paths */
    bool run_controls; /* if not, pre_osdi is the only command of the netlist that runs */
    bool hspice_mode;  /* add it to whatever compatibility the user has chosen */
} Design;

/* Reads the user's .spiceinit, and uses one thread unless that, the netlist or OMP_NUM_THREADS
 * chooses otherwise. The caller closes the session, even after a failure. */
bool load_design(Session *session, const Design *design, Error *error);

/* Whether ngspice takes the path as it is, between single quotes. */
bool path_is_quotable(const char *path);

#endif
