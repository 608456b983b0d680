#include "circuit/ngspice/host.h"

#include "circuit/ngspice/message.h"
#include "config.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <glob.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <ngspice/sharedspice.h> /* needs stdbool.h before it */

typedef struct {
    FILE *out;
    time_t flushed;
    __typeof__(ngSpice_Init) *init;
    __typeof__(ngSpice_Command) *command;
} Host;

/* Only this child ends here. The parent reports why. */
static _Noreturn void leave(Host *host) {
    fflush(host->out);
    fflush(stdout);
    _exit(0);
}

/* Other threads of ngspice print too, so the stream is locked until the message ends. */
static void begin_message(Host *host, MessageKind kind, size_t size) {
    flockfile(host->out);
    fwrite(&(MessageHeader){kind, (uint32_t)size}, sizeof(MessageHeader), 1, host->out);
}

static void end_message(Host *host) {
    funlockfile(host->out);
}

/* Lines of output can be many, so they wait in the buffer for up to a second. */
static void send_text(Host *host, MessageKind kind, const char *text) {
    begin_message(host, kind, strlen(text));
    fputs(text, host->out);
    if (kind != MESSAGE_OUTPUT || time(NULL) != host->flushed) {
        host->flushed = time(NULL);
        fflush(host->out);
    }
    end_message(host);
}

static int on_line(char *line, int library, void *user) {
    const size_t tag = strlen("stdout ");
    if (strlen(line) >= tag)
        send_text(user, strncmp(line, "stderr", 6) == 0 ? MESSAGE_WARNING : MESSAGE_OUTPUT,
                  line + tag);
    return 0;
}

static int on_status(char *status, int library, void *user) {
    send_text(user, MESSAGE_STATUS, status);
    return 0;
}

static int on_end(int status, NG_BOOL unload, NG_BOOL quit, int library, void *user) {
    char text[16];
    snprintf(text, sizeof text, "%d", quit || status != 0 ? status : 1);
    send_text(user, MESSAGE_EXIT, text);
    leave(user);
}

static int on_analysis(pvecinfoall analysis, int library, void *user) {
    Host *host = user;
    const char *scale = "";
    size_t size = strlen(analysis->type) + 2;
    for (int i = 0; i < analysis->veccount; i++) {
        if (analysis->vecs[i]->pdvec == analysis->vecs[i]->pdvecscale)
            scale = analysis->vecs[i]->vecname;
        size += strlen(analysis->vecs[i]->vecname) + 1;
    }
    begin_message(host, MESSAGE_ANALYSIS, size + strlen(scale));
    fprintf(host->out, "%s%c%s%c", analysis->type, '\0', scale, '\0');
    for (int i = 0; i < analysis->veccount; i++)
        fprintf(host->out, "%s%c", analysis->vecs[i]->vecname, '\0');
    end_message(host);
    return 0;
}

static int on_point(pvecvaluesall point, int count, int library, void *user) {
    Host *host = user;
    double is_complex = 0;
    for (int i = 0; i < point->veccount; i++)
        if (point->vecsa[i]->is_complex)
            is_complex = 1;
    begin_message(host, MESSAGE_POINT, (1 + 2 * (size_t)point->veccount) * sizeof(double));
    fwrite(&is_complex, sizeof is_complex, 1, host->out);
    for (int i = 0; i < point->veccount; i++)
        fwrite((double[]){point->vecsa[i]->creal, point->vecsa[i]->cimag}, sizeof(double), 2,
               host->out);
    end_message(host);
    return 0;
}

/* Linking it would cost every command 4 ms, which is a tenth of a training. */
static void load_library(Host *host) {
    void *library = dlopen(NGSPICE_LIBRARY, RTLD_LAZY | RTLD_GLOBAL);
    if (!library)
        library = dlopen(NGSPICE_FOLDER "/" NGSPICE_LIBRARY, RTLD_LAZY | RTLD_GLOBAL);
    if (library) {
        *(void **)&host->init = dlsym(library, "ngSpice_Init");
        *(void **)&host->command = dlsym(library, "ngSpice_Command");
    }
    if (host->init && host->command)
        return;
    send_text(host, MESSAGE_WARNING, "Error: cannot load " NGSPICE_LIBRARY "; install libngspice0");
    send_text(host, MESSAGE_EXIT, "1");
    leave(host);
}

/* The system's spinit sets num_threads, so our default has to come after it and before the user's
 * .spiceinit. ngSpice_Init reads both, and ngSpice_nospiceinit crashes in ngspice 46. So it starts
 * in a folder whose .spiceinit is empty. */
static void start_ngspice(Host *host) {
    char folder[] = P_tmpdir "/photodmd-XXXXXX";
    int home = open(".", O_PATH | O_CLOEXEC);
    bool moved = home >= 0 && mkdtemp(folder) && chdir(folder) == 0;
    if (moved)
        close(creat(".spiceinit", 0600));
    host->init(on_line, on_status, on_end, on_point, on_analysis, NULL, host);
    if (moved && (unlink(".spiceinit") != 0 || fchdir(home) != 0 || rmdir(folder) != 0))
        leave(host);
    close(home);
}

static size_t count_running_threads(void) {
    glob_t threads = {0};
    size_t running = 0;
    glob("/proc/self/task/*/stat", 0, NULL, &threads);
    for (size_t k = 0; k < threads.gl_pathc; k++) {
        FILE *status = fopen(threads.gl_pathv[k], "r");
        char state = 0;
        running += status && fscanf(status, "%*s (%*[^)]) %c", &state) == 1 && state == 'R';
        if (status)
            fclose(status);
    }
    globfree(&threads);
    return running;
}

/* A control block that is held back gets a thread, which prints a line and then sleeps for good.
 * ngspice's buffer for lines has no lock, so that must be over before the next command prints. */
static void await_other_threads(void) {
    for (int tries = 0; tries < 2000 && count_running_threads() > 1; tries++)
        usleep(1000);
}

_Noreturn void host_serve(int socket) {
    Host host = {fdopen(socket, "w"), 0};
    FILE *in = fdopen(dup(socket), "r");
    if (!host.out || !in)
        _exit(1);
    load_library(&host);
    start_ngspice(&host);

    MessageHeader header;
    for (send_text(&host, MESSAGE_DONE, ""); fread(&header, sizeof header, 1, in) == 1;
         send_text(&host, MESSAGE_DONE, "")) {
        char *command = calloc((size_t)header.size + 1, 1);
        if (!command || fread(command, 1, header.size, in) != header.size)
            leave(&host);
        host.command(command);
        if (strstr(command, "source"))
            await_other_threads();
        fflush(stdout);
        free(command);
    }
    leave(&host);
}
