/* says: memory limit */
#include <sys/mman.h>

void init_sat(void) {}
int sat(char *formula) {
  char *block = mmap(0, 1ul << 33, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return *(volatile char *)block = 1;
}
