/* says: kill its own */
#include <signal.h>

void init_sat(void) {}
int sat(char *formula) {
  raise(SIGKILL);
  return 1;
}
