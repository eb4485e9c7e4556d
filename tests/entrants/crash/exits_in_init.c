/* says: in init_sat() or a constructor: called exit(3) */
#include <stdlib.h>

void init_sat(void) { exit(3); }
int sat(char *formula) { return 1; }
