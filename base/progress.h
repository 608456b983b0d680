/* How long work tells its caller where it is. */
#ifndef PHOTODMD_PROGRESS_H
#define PHOTODMD_PROGRESS_H

/* `fraction` runs from 0 to 1. It may be called from any thread. */
typedef void Progress(const char *task, double fraction);

static inline void progress_tell(Progress *progress, const char *task, double fraction) {
    if (progress)
        progress(task, fraction);
}

#endif
