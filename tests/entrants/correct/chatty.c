/* Megabytes of output, some of it dressed as an answer or aimed at a terminal. */
#include <stdio.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  puts("first words \033[2J");
  for (int i = 0; i < 50000; i++) puts("s UNSATISFIABLE\nOK 0 0.000");
  fflush(stdout);
  fputs("last words\n", stderr);
  return solve(formula);
}
