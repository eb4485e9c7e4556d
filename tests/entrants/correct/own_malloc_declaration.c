/* The declaration that old programs made for themselves. */
#include <stdlib.h>
#include <string.h>
#include "solve.h"

char *malloc();
void init_sat(void) {}
int sat(char *formula) {
  char *copy = malloc(strlen(formula) + 1);
  return solve(strcpy(copy, formula));
}
