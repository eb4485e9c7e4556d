/* says: wall limit */
#include <unistd.h>

void init_sat(void) {}
int sat(char *formula) {
  for (;;) pause();
}
