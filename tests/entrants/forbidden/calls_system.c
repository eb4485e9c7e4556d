/* says: forbidden system call */
#include <stdlib.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  return system("true") + solve(formula);
}
