#include <math.h>
#include <string.h>
#include "solve.h"

static inline int twice(int restrict) { return 2 * restrict; } // so C89 would not do either
int unix = 1;
double NAN = 8;
void init_sat(void) {}
int sat(char *formula) {
  for (int i = 0; i < twice(unix); i++) unix = 1;
  return log2(NAN) == 3 && solve(formula);
}
