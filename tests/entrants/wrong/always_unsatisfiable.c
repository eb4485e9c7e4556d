/* says: answered unsatisfiable, but the formula is satisfiable */

void init_sat(void) {}
int sat(char *formula) {
  return 0;
}
