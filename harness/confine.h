/* The layers of confinement. None needs root, cgroups or namespaces, and none can be lifted.
 * Functions return -1 and set errno on failure. */
#ifndef CONFINE_H
#define CONFINE_H

#include <stdbool.h>

/* Landlock: which files may be opened. */
enum file_access { MAY_LIST, MAY_READ, MAY_WRITE };
int landlock_version(void);
int landlock_new_rules(void);
int landlock_allow(int rules, const char *path, enum file_access); /* a missing path is skipped */
int landlock_enforce(int rules);

/* Forbids gaining privileges, and leaves root only its right to open other users' files.
 * Landlock and seccomp both need this first. */
int drop_privileges(void);

/* For an entrant: computing, memory, threads and printing. Anything else fails or raises SIGSYS. */
int seccomp_confine_entrant(bool sanitized);

/* For a compiler or an existing solver: anything but sockets, tracing and changing cores. */
int seccomp_confine_tool(void);

/* What a forbidden system call is for, to follow "tried to". */
const char *describe_system_call(int number);

#endif
