/* says: passed the CPU limit */
#include <time.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  clock_t start = clock();
  while (clock() - start < 0.501 * CLOCKS_PER_SEC) {}
  return solve(formula);
}
