/* Failures travel up to main as a false result and a message. */
#ifndef PHOTODMD_ERROR_H
#define PHOTODMD_ERROR_H

#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(index) __attribute__((format(printf, (index), (index) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The message says where, what, and what to do. */
typedef struct {
    char message[4096];
} Error;

void error_set(Error *error, const char *format, ...) PRINTF_LIKE(2);

/* Puts text in front of the message that is already there. */
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2);

/* The same, as expressions that are false: `return fail(error, ...)`. */
#define fail(...) (error_set(__VA_ARGS__), false)
#define fail_within(...) (error_prefix(__VA_ARGS__), false)

#endif
