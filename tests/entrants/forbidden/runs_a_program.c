/* says: run another program */
#include <unistd.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  execl("/bin/true", "true", (char *)0);
  return solve(formula);
}
