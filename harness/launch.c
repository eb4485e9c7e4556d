/* usage: launch PARENT_PID STACK_BYTES PROGRAM [ARGUMENT]...
 *
 * Sets what has to be in place before the kernel lays out the driver's memory, then becomes it.
 */
#define _GNU_SOURCE
#include <sys/personality.h>

#include "require.h"

int main(int count, char **arguments) {
  if (count < 4) return EXIT_FAILURE;
  follow_parent(atoi(arguments[1]), SIGKILL);
  require_limit(RLIMIT_STACK, at_most_hard_limit(RLIMIT_STACK, strtoull(arguments[2], NULL, 10)),
                "set the stack limit");
  require_limit(RLIMIT_CORE, 0, "turn off core dumps");
  /* The same addresses in every run make faults repeatable, and older sanitizers cannot start
   * under the wide randomisation of newer kernels. Containers may refuse this. */
  personality(ADDR_NO_RANDOMIZE);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  execv(arguments[3], arguments + 3);
  require(false, "start the driver");
}
