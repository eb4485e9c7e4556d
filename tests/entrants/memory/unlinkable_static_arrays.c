/* says: static arrays */

static volatile int first[1000000000], second[1000000000], third[1000000000];
void init_sat(void) {}
int sat(char *formula) {
  return first[1] + second[1] + third[1];
}
