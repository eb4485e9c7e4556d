/* A refused allocation that is handled is no failure. */
#include <stdlib.h>
#include "solve.h"

void *volatile block;
void init_sat(void) {}
int sat(char *formula) {
  block = malloc((size_t)1 << 40);
  return block ? -1 : solve(formula);
}
