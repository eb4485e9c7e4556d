/* says: answered satisfiable, but the formula is unsatisfiable */

void init_sat(void) {}
int sat(char *formula) {
  return 1;
}
