/* says: stack overflow */
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  volatile char table[1 << 30];
  table[*formula] = 1;
  return table[formula[1]] + solve(formula);
}
