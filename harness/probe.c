/* Prints a line for each layer of confinement: its name, "ok" or "missing", and a detail. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

#include "confine.h"

static void probe_tracing(void) {
  pid_t child = fork();
  if (!child) _exit(pause());
  if (child < 0 || ptrace(PTRACE_SEIZE, child, 0, 0))
    printf("ptrace missing %s\n", strerror(errno));
  else
    printf("ptrace ok of its own children\n");
  if (child > 0) kill(child, SIGKILL);
  wait(NULL);
}

int main(void) {
  probe_tracing();
  bool dropped = !drop_privileges();
  int rules = dropped ? landlock_new_rules() : -1;
  if (rules < 0 || landlock_enforce(rules))
    printf("Landlock missing %s\n", strerror(errno));
  else
    printf("Landlock ok version %d\n", landlock_version());
  if (!dropped || seccomp_confine_tree(LOOSE_BOX))
    printf("seccomp missing %s\n", strerror(errno));
  else
    printf("seccomp ok filters\n");
  return 0;
}
