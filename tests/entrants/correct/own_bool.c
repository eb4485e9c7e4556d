/* C23 made these three words keywords. */
#include "solve.h"

typedef enum { false, true } bool;
void init_sat(void) {}
bool sat(char *formula) { return solve(formula) ? true : false; }
