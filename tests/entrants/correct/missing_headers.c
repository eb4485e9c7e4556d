/* An undeclared function must not lose the upper half of its result. */
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  char *copy = malloc(strlen(formula) + 1), *again = strdup(formula);
  strcpy(copy, strtok(again, " "));
  if (atof("2.5") != 2.5 || sqrt(4.0) != 2.0) abort();
  return solve(copy);
}
