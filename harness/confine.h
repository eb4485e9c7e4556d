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

/* For a hosted entrant: computing, memory, threads and printing. It may stop itself only by a
 * kill() with REPLY_MARK as a third argument, so any other stop is known to come from outside. */
enum { REPLY_MARK = 0x5a71992 };
int seccomp_confine_entrant(void);

/* For a program that may start others. In either box it has no sockets, tracing or other cores.
 * The tight one also shuts all else that reaches beyond its own processes, and needs a tracer. */
enum box { NO_BOX, LOOSE_BOX, TIGHT_BOX };
int seccomp_confine_tree(enum box);

/* What the tight box asks its tracer. */
enum question { ASK_SIGNAL = 1, ASK_MMAP, ASK_SOCKETPAIR, ASK_CHMOD, ASK_FCHMOD, ASK_FCHMODAT };

/* What a forbidden system call is for, to follow "tried to". */
const char *describe_system_call(int number);

#endif
