/* says: in init_sat() or a constructor: passed the CPU limit */

void init_sat(void) { for (;;) {} }
int sat(char *formula) { return 1; }
