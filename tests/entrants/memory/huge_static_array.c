/* says: static arrays */

volatile int table[250000000];
void init_sat(void) {}
int sat(char *formula) {
  return table[1];
}
