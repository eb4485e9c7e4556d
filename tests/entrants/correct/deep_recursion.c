/* 200 MB of stack. */
#include "solve.h"

static int descend(int depth) {
  volatile char frame[1000];
  frame[0] = 0;
  return depth ? descend(depth - 1) + frame[0] : 0;
}

void init_sat(void) {}
int sat(char *formula) {
  return solve(formula) + descend(200000);
}
