/* Legal ANSI C: none of these was a keyword or a macro in 1992. */
#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include "solve.h"

int restrict = 1, inline = 2, asm = 3, typeof = 4, unix = 5, linux = 6, i386 = 7;
int static_assert, INFINITY, NAN, M_PI, BIG_ENDIAN, signbit, isnan;
enum { FP_ZERO, FP_NORMAL };
typedef char uint;
void init_sat(void) {}
int sat(char *formula) { return restrict + inline + asm + typeof == 10 && solve(formula); }
