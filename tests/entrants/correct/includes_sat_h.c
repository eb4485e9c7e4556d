/* Including the header is optional. */
#include "solve.h"

#include "sat.h"
void init_sat(void) {}
int sat(char *formula) {
  return solve(formula);
}
