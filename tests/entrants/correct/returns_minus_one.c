/* Anything but 0 is satisfiable. */
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  return -solve(formula);
}
