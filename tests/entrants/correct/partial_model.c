/* A model may leave a variable open where either value will do. */
#include "solve.h"

static const char *last;
void init_sat(void) {}
int sat(char *formula) {
  last = formula;
  return solve(formula);
}

int sat_value(int variable) {
  static unsigned open;
  if (variable == 1) open = 0;
  unsigned bit = 1u << (variable - 1);
  if (!open && holds(last, found_model ^ bit)) return open = bit, 0;
  return found_model & bit ? 256 : -256;
}
