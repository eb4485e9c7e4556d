/* Only the low byte of the register holds the answer. */
#include <stdbool.h>
#include "solve.h"

static volatile int noise = 0x7f00;
void init_sat(void) {}
bool sat(char *formula) { return noise + solve(formula) != 0x7f00; }
