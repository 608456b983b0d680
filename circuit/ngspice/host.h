/* The child process that hosts libngspice. All calls to that library are behind this header. */
#ifndef PHOTODMD_HOST_H
#define PHOTODMD_HOST_H

/* Starts ngspice without the user's .spiceinit, and serves commands from the socket until it
 * closes or ngspice ends. */
_Noreturn void host_serve(int socket);

#endif
