/* Old-style definitions, implicit int, a bare return, and use before definition. */
#include "solve.h"

static calls;
init_sat() { calls = 0; return; }

sat(formula)
char *formula;
{
  register answer;
  count();
  answer = solve(same(formula));
  return twice(answer);
}

static void count() { calls++; }
char *same(text) char *text; { return text; }
static twice(n) { return 2 * n; }
