/* says: SIGABRT */
#include <assert.h>

void init_sat(void) {}
int sat(char *formula) {
  assert(!formula);
  return 1;
}
