/* says: the name sat is already taken */
static int sat(void *solver, int limit) { return limit; }
void init_sat(void) {}
