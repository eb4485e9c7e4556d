/* Gives a driver the CPU one turn at a time, and times each turn from outside. */
#ifndef SUPERVISOR_H
#define SUPERVISOR_H

#include <stddef.h>
#include <stdint.h>

#include "exchange.h"

enum { OUTPUT_KEPT_BYTES = 8192, MAX_THREADS = 256 };

enum turn_ending {
  TURN_STOPPED, /* the driver stopped itself, which is how it replies */
  TURN_EXITED,
  TURN_SIGNALLED,
  TURN_CPU_LIMIT,
  TURN_WALL_LIMIT,
  TURN_RESIDENT_LIMIT,
  TURN_THREAD_LIMIT,
  TURN_CANCELLED
};

struct turn {
  int32_t ending;
  int32_t status; /* exit code or signal */
  int64_t cpu_ns;
  int64_t wall_ns;
  uint64_t printed_bytes; /* in this turn and all before it */
};

/* The start and the end of what the driver printed. */
struct output {
  uint64_t total_bytes;
  char head[OUTPUT_KEPT_BYTES];
  char tail[OUTPUT_KEPT_BYTES]; /* a ring: byte i is at i % OUTPUT_KEPT_BYTES */
};

struct supervisor;

/* An empty file in memory, closed on exec. Some builds of Python cannot make one. */
int supervisor_new_exchange(void);

/* Watches the child `pid`, which the caller reaps after supervisor_close(). The child is killed
 * once `cancel_fd` is readable. A `resident_limit_bytes` of 0 is no limit. NULL on failure. */
struct supervisor *supervisor_open(int pid, int output_fd, int cancel_fd,
                                   int64_t resident_limit_bytes);

/* Starts a turn under these limits, continuing the child if an earlier turn stopped it. */
void supervisor_begin_turn(struct supervisor *, int64_t request, int64_t cpu_limit_ns,
                           int64_t wall_limit_ns);

/* Waits for the reply, or for the child's death. Returns 0, or an errno; after EINTR, call it
 * again. */
int supervisor_end_turn(struct supervisor *, const struct exchange *, struct turn *);

void supervisor_copy_output(struct supervisor *, struct output *);

/* Kills the child. */
void supervisor_close(struct supervisor *);

#endif
