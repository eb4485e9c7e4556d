/* The test program of its author is still here. */
#include <stdio.h>
#include <stdlib.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  return solve(formula);
}
int main(int count, char **arguments) {
  printf("%d\n", sat(arguments[1]));
  abort();
}
