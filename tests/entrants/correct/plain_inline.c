/* C99 wants an external definition too; old compilers did not. */
#include "solve.h"

__attribute__((noinline)) inline int same(int n) { return n; }
void init_sat(void) {}
int sat(char *formula) {
  return same(solve(formula));
}
