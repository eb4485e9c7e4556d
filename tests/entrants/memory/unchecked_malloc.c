/* says: an allocation of 8 GiB failed */
#include <stdlib.h>

void init_sat(void) {}
int sat(char *formula) {
  volatile char *block = malloc((size_t)8 << 30);
  block[100] = 1;
  return 1;
}
