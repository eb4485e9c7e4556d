/* says: start a process */
#include <unistd.h>
#include "solve.h"

__attribute__((constructor)) static void early(void) {
  if (fork() == 0) _exit(0);
}
void init_sat(void) {}
int sat(char *formula) {
  return solve(formula);
}
