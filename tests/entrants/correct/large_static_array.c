/* Three quarters of the limit that the corpus runs under. */
#include "solve.h"

volatile char table[384 << 20];
void init_sat(void) {}
int sat(char *formula) {
  table[sizeof table - 1] = 1;
  return solve(formula);
}
