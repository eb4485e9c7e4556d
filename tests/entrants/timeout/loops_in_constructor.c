/* says: in init_sat() or a constructor: passed the CPU limit */

__attribute__((constructor)) static void early(void) { for (;;) {} }
void init_sat(void) {}
int sat(char *formula) {
  return 1;
}
