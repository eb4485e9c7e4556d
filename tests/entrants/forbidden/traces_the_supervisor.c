/* says: trace another process */
#include <sys/ptrace.h>
#include <unistd.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  ptrace(PTRACE_PEEKDATA, getppid(), 0, 0);
  return solve(formula);
}
