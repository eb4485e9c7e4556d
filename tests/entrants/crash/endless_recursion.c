/* says: stack overflow */

void init_sat(void) {}
int sat(char *formula) {
  volatile char frame[4000];
  frame[0] = *formula;
  return sat(formula) + frame[0];
}
