#include "cli/call/netlist_options.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

bool call_spice_name(Call *call, const char *option, const char **name, Error *error) {
    const char *given = call_option(call, option);
    if (!given)
        return true;
    bool valid = *given && strcmp(given, "0") != 0 && strcasecmp(given, "gnd") != 0;
    for (const char *c = given; *c; c++)
        valid &=
            isalnum((unsigned char)*c) || (strchr("_./<>[]!-", *c) && strncmp(c, "//", 2) != 0);
    *name = given;
    return valid ||
           fail_usage(call, error, "--%s \"%s\" is no SPICE name, or is ground", option, given);
}
