/* For the harness's own programs, where any failed step of the set-up is the end. */
#ifndef REQUIRE_H
#define REQUIRE_H

#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

static inline void require(bool succeeded, const char *step) {
  if (succeeded) return;
  fprintf(stderr, "cannot %s: %s\n", step, strerror(errno));
  _exit(EXIT_FAILURE);
}

static inline void require_limit(int resource, rlim_t value, const char *step) {
  require(!setrlimit(resource, &(struct rlimit){value, value}), step);
}

static inline rlim_t at_most_hard_limit(int resource, rlim_t value) {
  struct rlimit limit;
  return !getrlimit(resource, &limit) && limit.rlim_max < value ? limit.rlim_max : value;
}

/* Asks for `signal` when the parent dies, however it dies. It may have died already. */
static inline void follow_parent(pid_t parent, int signal) {
  require(!prctl(PR_SET_PDEATHSIG, signal), "follow the runner");
  if (getppid() != parent) _exit(EXIT_FAILURE);
}

#endif
