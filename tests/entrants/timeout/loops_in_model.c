/* says: passed the CPU limit */
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  return solve(formula);
}
int sat_value(int variable) { for (;;) {} }
