/* says: the name sat is already taken */
static int sat(void *solver, int limit) { return limit + undeclared(); }
void init_sat(void) {}
int sat(char *formula) { return sat(formula, 1); }
