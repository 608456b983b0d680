#include "cli/shared.h"

#include "config.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define WIPE_LINE "\r\033[K"

void terminal_progress(const char *task, double fraction) {
    enum { CELLS = 24 };
    static const char BAR[2 * CELLS + 1] = "########################------------------------";
    if (!isatty(STDERR_FILENO))
        return;
    fraction = fmax(0, fmin(1, fraction));
    fprintf(stderr, WIPE_LINE "[%.*s] %3.0f%% %.46s", CELLS, BAR + CELLS - lround(CELLS * fraction),
            100 * fraction, task);
}

void terminal_clear(void) {
    if (isatty(STDERR_FILENO))
        fputs(WIPE_LINE, stderr);
}

void terminal_warn(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    terminal_clear();
    fputs("photodmd: warning: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

/* Relative places come first, so that an installed tree can be moved. */
bool plugin_locate(Pool *pool, const char **path, Error *error) {
    static const char *const PLACES[] = {"plugin/photodmd.osdi", PLUGIN_FROM_BINDIR,
                                         PLUGIN_INSTALLED};
    char program[PATH_MAX];
    char real[PATH_MAX];
    if (!realpath("/proc/self/exe", program))
        program[0] = '\0';
    for (size_t k = 0; k < COUNT_OF(PLACES); k++) {
        const char *place = path_beside(pool, program, PLACES[k]);
        if (place && realpath(place, real)) {
            *path = pool_text(pool, real, strlen(real));
            return pool_ok(pool, error);
        }
    }
    return fail(error, "cannot find the plugin at %s; install photodmd again", PLUGIN_INSTALLED);
}

bool call_device(Call *call, DeviceFile *file, Error *error) {
    if (!device_file_read(&call->pool, call->operand, file, error))
        return false;
    outputs_protect(&call->outputs, file->profile_path);
    if (file->warning)
        terminal_warn("%s", file->warning);
    return true;
}

bool call_bias(Call *call, const Device *device, double *bias, Error *error) {
    if (call_option(call, "bias") && device->built_in_voltage == 0)
        terminal_warn("--bias has no effect, since %s has no built_in_voltage", call->operand);
    return call_number(call, "bias", VOLTAGE, bias, error);
}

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
