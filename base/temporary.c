#include "base/temporary.h"

#include <ctype.h>
#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_plain(char c) {
    return isalnum((unsigned char)c) || strchr("/._-", c);
}

static bool make_folder(TemporaryFolder *folder, Error *error) {
    const char *parent = getenv("TMPDIR");
    bool usable = parent && *parent == '/';
    for (const char *c = parent; usable && *c; c++)
        usable = is_plain(*c);
    char *path = pool_format(&folder->pool, "%s/photodmd-XXXXXX", usable ? parent : P_tmpdir);
    if (!pool_ok(&folder->pool, error))
        return false;
    folder->path = mkdtemp(path);
    return folder->path || fail(error, "cannot make the folder %s: %s", path, strerror(errno));
}

bool temporary_path(TemporaryFolder *folder, const char *name, const char **path, Error *error) {
    if (!folder->path && !make_folder(folder, error))
        return false;
    char *text =
        pool_format(&folder->pool, "%s/%zu-%.100s", folder->path, ++folder->files, basename(name));
    for (char *c = text; c && *c; c++)
        *c = (char)(is_plain(*c) ? *c : '_');
    *path = text;
    return pool_ok(&folder->pool, error);
}

bool temporary_write(const char *path, const char *text, Error *error) {
    FILE *file = fopen(path, "wx");
    bool written = file && fputs(text, file) >= 0;
    if (file)
        written &= fclose(file) == 0;
    return written || fail(error, "cannot write %s: %s", path, strerror(errno));
}

bool temporary_link(TemporaryFolder *folder, const char *target, const char **path, Error *error) {
    char real[PATH_MAX];
    if (!realpath(target, real))
        return fail(error, "%s: cannot read it: %s", target, strerror(errno));
    return temporary_path(folder, real, path, error) &&
           (symlink(real, *path) == 0 ||
            fail(error, "cannot write %s: %s", *path, strerror(errno)));
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *place) {
    remove(path);
    return 0;
}

void temporary_close(TemporaryFolder *folder) {
    if (folder->path)
        nftw(folder->path, remove_one, 4, FTW_DEPTH | FTW_PHYS);
    pool_free(&folder->pool);
    *folder = (TemporaryFolder){0};
}
