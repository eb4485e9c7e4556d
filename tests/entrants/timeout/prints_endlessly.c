/* says: limit */
#include <stdio.h>

void init_sat(void) {}
int sat(char *formula) {
  for (;;) puts("c still thinking");
}
