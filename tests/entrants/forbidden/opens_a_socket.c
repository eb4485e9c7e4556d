/* says: open a socket */
#include <sys/socket.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  socket(AF_UNIX, SOCK_STREAM, 0);
  return solve(formula);
}
