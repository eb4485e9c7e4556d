#define _GNU_SOURCE
#include <fcntl.h>
#include <pwd.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/timerfd.h>
#include <unistd.h>
#include "solve.h"

void init_sat(void) {
  int ends[2];
  if (sched_get_priority_max(SCHED_FIFO) < 0 || pipe(ends)) abort();
  sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
  timerfd_create(CLOCK_MONOTONIC, 0);
  epoll_create1(0);
  statfs("/", &(struct statfs){0});
  getpwuid(getuid());
  if (nice(1) + chdir("/") + setuid(0) + umask(0) + getpgrp() + syscall(9999) == 12345) puts("?");
  fprintf(fopen("/dev/null", "w"), "debugging");
  if (!freopen("/dev/null", "w", stderr)) abort();
}
int sat(char *formula) { return solve(formula); }
