#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static char *contents(Pool *pool, FILE *file) {
    off_t size = lseek(fileno(file), 0, SEEK_END);
    char *text = pool_array(pool, size > 0 ? (size_t)size + 1 : 1, 1);
    if (text && size > 0 && pread(fileno(file), text, (size_t)size, 0) < 0)
        *text = '\0';
    return text;
}

/* Returns 0 or an errno. Files instead of pipes mean that neither side can block the other. */
static int spawn_and_wait(const char *const arguments[], FILE *input, FILE *out, FILE *errors,
                          int *status) {
    posix_spawn_file_actions_t actions;
    pid_t child = 0;
    if (input && (fflush(input) != 0 || lseek(fileno(input), 0, SEEK_SET) != 0))
        return errno;
    posix_spawn_file_actions_init(&actions);
    if (input)
        posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
    else
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, fileno(out), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(errors), STDERR_FILENO);
    int cause =
        posix_spawnp(&child, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause == 0 && waitpid(child, status, 0) < 0)
        return errno;
    *status = WIFEXITED(*status) ? WEXITSTATUS(*status) : 128 + WTERMSIG(*status);
    return cause;
}

bool process_run(Pool *pool, const char *const arguments[], FILE *input, Finished *finished,
                 Error *error) {
    FILE *out = tmpfile();
    FILE *errors = out ? tmpfile() : NULL;
    *finished = (Finished){0};
    int cause = errors ? spawn_and_wait(arguments, input, out, errors, &finished->status) : errno;
    if (errors) {
        finished->out = contents(pool, out);
        finished->errors = contents(pool, errors);
        fclose(errors);
    }
    if (out)
        fclose(out);
    if (cause != 0 || !errors)
        return fail(error, "cannot run %s: %s", arguments[0], strerror(cause));
    return pool_ok(pool, error);
}
