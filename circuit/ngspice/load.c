#include "circuit/ngspice/load.h"

#include "base/text/text.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_HANDLES = 4 };

/* The paths that we give to ngspice. One that its interpreter would not leave alone is opened
 * here, and named by its descriptor, which the child inherits. */
typedef struct {
    Pool pool;
    const char *plugin, *netlist, *folder, *startup;
    int handles[MOST_HANDLES];
    size_t handle_count;
} Paths;

bool path_is_quotable(const char *path) {
    for (const char *c = path; *c; c++)
        if (iscntrl((unsigned char)*c) || strchr("'\"`$!{}[]*?\\~;&<>#", *c))
            return false;
    return strlen(path) < LONGEST_COMMAND / 2;
}

static const char *safe_path(Paths *paths, const char *path) {
    if (!path || path_is_quotable(path))
        return path;
    int handle = paths->handles[paths->handle_count++] = open(path, O_PATH | O_CLOEXEC);
    return pool_format(&paths->pool, "/proc/self/fd/%d", handle);
}

/* Where plain ngspice looks, in its order. */
static const char *find_startup(Paths *paths, const char *folder) {
    const char *const folders[] = {folder, getenv("SPICE_USERINIT_DIR"), ".", getenv("HOME")};
    const char *const names[] = {".spiceinit", "spice.rc"};
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        for (size_t j = 0; folders[i] && j < COUNT_OF(names); j++) {
            const char *path = pool_format(&paths->pool, "%s/%s", folders[i], names[j]);
            if (path && access(path, R_OK) == 0)
                return pool_format(&paths->pool, "%s/%s", safe_path(paths, folders[i]), names[j]);
        }
    }
    return NULL;
}

static bool find_paths(const Design *design, Paths *paths, Error *error) {
    Pool *pool = &paths->pool;
    struct stat status;
    if (stat(design->netlist, &status) != 0 || access(design->netlist, R_OK) != 0)
        return fail(error, "cannot read it: %s", strerror(errno));
    if (S_ISDIR(status.st_mode))
        return fail(error, "is a folder, not a netlist");

    const char *folder = path_beside(pool, design->netlist, ".");
    const char *plugin_folder = path_beside(pool, design->plugin, ".");
    if (!pool_ok(pool, error))
        return false;
    const char *name = design->netlist + strlen(folder) - 1;
    setenv("NGSPICE_OSDI_DIR", plugin_folder, false); /* so "pre_osdi photodmd.osdi" finds it */
    paths->plugin = safe_path(paths, design->plugin);
    paths->startup = find_startup(paths, folder);
    paths->folder = safe_path(paths, folder);
    paths->netlist = paths->folder != folder && path_is_quotable(name)
                         ? pool_format(pool, "%s/%s", paths->folder, name)
                         : safe_path(paths, design->netlist);
    return pool_ok(pool, error);
}

static bool set_threads(Session *session, Error *error) {
    const char *chosen = getenv("OMP_NUM_THREADS");
    long threads = chosen ? strtol(chosen, NULL, 10) : 1;
    return session_command(session, error, "set num_threads=%ld", threads > 0 ? threads : 1);
}

typedef struct {
    Pool *pool;
    size_t count;
    const char **names;
} Commands;

/* "help all" prints "name arguments : what it does". */
static void note_command(void *context, const char *line, bool warning) {
    Commands *commands = context;
    const size_t length = strspn(line, "abcdefghijklmnopqrstuvwxyz_0123456789");
    if (length == 0 || line[length] != ' ' || !strchr(line, ':') || commands->pool->failed)
        return;
    commands->names = pool_grow(commands->pool, commands->names, commands->count, sizeof(char *));
    if (commands->names)
        commands->names[commands->count++] = pool_text(commands->pool, line, length);
}

/* controlswait holds the control block back for good. Commands that start with pre_ run before
 * that, so while the netlist is read, every command but osdi is an alias for a mere label. A
 * backslash gets past the aliases. */
static bool silence_commands(Session *session, Error *error) {
    static const char *const UNLISTED[] = {"cutout",  "dowhile", "else",   "end",       "fopen",
                                           "foreach", "goto",    "if",     "linearize", "mdump",
                                           "mrdump",  "optran",  "repeat", "while",     "wrnodev"};
    SCRATCH_POOL scratch = {0};
    Commands commands = {.pool = &scratch};
    bool ok = session_ask(session, note_command, &commands, "help all", error) &&
              pool_ok(&scratch, error) && session_command(session, error, "set controlswait");
    for (size_t k = 0; ok && k < commands.count + COUNT_OF(UNLISTED); k++) {
        const char *name = k < commands.count ? commands.names[k] : UNLISTED[k - commands.count];
        if (strcmp(name, "osdi") != 0 && strcmp(name, "label") != 0)
            ok = session_command(session, error, "'\\alias' %s label skipped", name);
    }
    return ok;
}

/* It takes the place of the PSpice mode, which would otherwise override it. */
static bool add_hspice_mode(Session *session, Error *error) {
    char modes[VARIABLE_SIZE];
    if (!session_variable(session, "ngbehavior", modes, error))
        return false;
    modes[strspn(modes, "abcdefghijklmnopqrstuvwxyz3")] = '\0';
    for (char *pspice = modes; (pspice = strstr(pspice, "ps"));)
        *pspice = 'h';
    return session_command(session, error, "set ngbehavior = hs%s", modes);
}

static bool load_paths(Session *session, const Design *design, const Paths *paths, Error *error) {
    if (!session_open(session, error) || !set_threads(session, error))
        return false;
    if (!session_command(session, error, "osdi '%s'", paths->plugin))
        return fail_within(error, "cannot load the plugin; \"photodmd doctor\" may tell why. ");
    /* Every load of a design is to draw the same random parameters, unless the user seeds them. */
    if (!design->run_controls && !session_command(session, error, "setseed 1"))
        return false;
    if (paths->startup && !session_command(session, error, "source '%s'", paths->startup))
        return fail_within(error, "in %s, ", paths->startup);
    if (!path_is_quotable(design->netlist) &&
        !session_command(session, error, "set sourcepath = ( '%s' $sourcepath )", paths->folder))
        return false;
    if (design->hspice_mode && !add_hspice_mode(session, error))
        return false;
    if (design->run_controls)
        return session_command(session, error, "source '%s'", paths->netlist);
    return silence_commands(session, error) &&
           session_command(session, error, "'\\source' '%s'", paths->netlist) &&
           session_command(session, error, "'\\unalias' *");
}

bool load_design(Session *session, const Design *design, Error *error) {
    Paths paths = {0};
    bool ok = find_paths(design, &paths, error) && load_paths(session, design, &paths, error);
    for (size_t k = 0; k < paths.handle_count; k++)
        close(paths.handles[k]);
    pool_free(&paths.pool);
    return ok || fail_within(error, "%s: ", design->netlist);
}
