/* Follows every process and thread of a submitted program, with ptrace. */
#ifndef TRACER_H
#define TRACER_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum { MAX_TASKS = 1024 };

struct tracer {
  pid_t program;
  const char *scratch; /* the only place where a file's mode may change */
  int task_limit;      /* below MAX_TASKS */

  int status; /* the program's wait status */
  bool started, ending, too_many_tasks, yielded;
  int64_t cpu_ns;       /* of the processes that have ended, less our own set-up */
  int64_t hidden_bytes; /* memory that it was given, and that no resident size need show */
  int task_count;
  pid_t tasks[MAX_TASKS];
};

/* Takes hold of `program`, before it confines itself. Returns -1 and sets errno on failure. */
int tracer_attach(struct tracer *);

/* Returns once no task is left. All are killed when the program ends, when it passes the limit on
 * tasks, or on SIGTERM. Writes "spent CPU_MICROSECONDS HIDDEN_BYTES" to stderr as these grow.
 * SIGCHLD and SIGTERM must be blocked. */
void tracer_follow(struct tracer *);

#endif
