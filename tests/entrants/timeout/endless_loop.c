/* says: passed the CPU limit of 0.5 s per formula */

void init_sat(void) {}
int sat(char *formula) {
  for (;;) {}
}
