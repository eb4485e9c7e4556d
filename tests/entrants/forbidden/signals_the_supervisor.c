/* says: signal another process */
#include <signal.h>
#include <unistd.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  kill(getppid(), 0);
  return solve(formula);
}
