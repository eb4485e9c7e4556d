/* Prints a line for each layer of confinement: its name, "ok" or "missing", and a detail. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "confine.h"

int main(void) {
  bool dropped = !drop_privileges();
  int rules = dropped ? landlock_new_rules() : -1;
  if (rules < 0 || landlock_enforce(rules))
    printf("Landlock missing %s\n", strerror(errno));
  else
    printf("Landlock ok version %d\n", landlock_version());
  if (!dropped || seccomp_confine_tool())
    printf("seccomp missing %s\n", strerror(errno));
  else
    printf("seccomp ok filters\n");
  return 0;
}
