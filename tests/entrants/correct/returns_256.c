/* Anything but 0 is satisfiable, even if its low byte is 0. */
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  return 256 * solve(formula);
}
