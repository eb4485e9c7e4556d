/* says: memory limit of 512 MiB */
#include <stdlib.h>

void *volatile block;
void init_sat(void) {}
int sat(char *formula) {
  if (!(block = calloc(1 << 30, 8))) exit(1);
  return 1;
}
