/* says: segmentation fault */

void init_sat(void) {}
int sat(char *formula) {
  return *(volatile int *)0x123456789000;
}
