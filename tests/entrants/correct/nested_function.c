#include <stdlib.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
#ifndef __clang__
  int order[] = {1, 2, 0}, direction = *formula == '(' ? -1 : 1;
  int compare(const void *a, const void *b) { return direction * (*(int *)a - *(int *)b); }
  qsort(order, 3, sizeof *order, compare);
  if (order[0] != 2) abort();
#endif
  return solve(formula);
}
