/* The string is writable. */
#include <string.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  int answer = solve(formula);
  memset(formula, '#', strlen(formula) + 1);
  return answer;
}
