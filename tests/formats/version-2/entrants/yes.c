void init_sat(void) {}
int sat(char *formula) { return 1; }
