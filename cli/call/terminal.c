#include "cli/call/terminal.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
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
