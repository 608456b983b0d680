/* What passes between photodmd and the child process that hosts libngspice. */
#ifndef PHOTODMD_MESSAGE_H
#define PHOTODMD_MESSAGE_H

#include <stdint.h>

typedef enum {
    MESSAGE_COMMAND,  /* to the host: a command for ngspice */
    MESSAGE_OUTPUT,   /* a line that ngspice printed */
    MESSAGE_WARNING,  /* one that it printed to its standard error */
    MESSAGE_STATUS,   /* such as "tran: 12.5%" */
    MESSAGE_ANALYSIS, /* one begins: its name, its scale and its vectors, each ending in a NUL */
    MESSAGE_POINT, /* doubles: whether it is complex, then each vector's real and imaginary part */
    MESSAGE_DONE,  /* the command has ended */
    MESSAGE_EXIT,  /* ngspice has ended; the status, as text */
} MessageKind;

/* `size` bytes follow. */
typedef struct {
    uint32_t kind, size;
} MessageHeader;

#endif
