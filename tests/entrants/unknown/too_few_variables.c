/* says: it takes at most 2 */
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  return solve(formula);
}
int sat_max_variables(void) { return 2; }
