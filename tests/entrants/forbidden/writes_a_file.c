/* says: write, create or remove a file */
#include <stdio.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  fopen("made-by-an-entrant", "w");
  return solve(formula);
}
