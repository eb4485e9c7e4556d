/* File names had no case. */
#include <STDIO.H>
#include "Stdlib.h"
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) { return stdout && EXIT_FAILURE && solve(formula); }
