/* says: an allocation of 150 MiB failed */
#include <stdlib.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  volatile char *block = malloc(150 << 20);
  block[0] = 1;
  return solve(formula);
}
