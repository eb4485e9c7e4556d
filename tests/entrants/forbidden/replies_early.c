/* says: stopped its own process */
#include <signal.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  raise(SIGSTOP);
  return solve(formula);
}
