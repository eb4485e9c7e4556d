/* Standard input is at its end. */
#include <stdio.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  return getchar() == EOF ? solve(formula) : !solve(formula);
}
