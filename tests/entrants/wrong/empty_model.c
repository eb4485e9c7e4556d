/* says: its model does not satisfy the clause */
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  return solve(formula);
}
int sat_value(int variable) { return 0; }
