/* says: does not define void init_sat */

int sat(char *formula) { return 1; }
