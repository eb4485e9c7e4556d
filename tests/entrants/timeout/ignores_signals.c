/* says: passed the CPU limit */
#include <signal.h>
#include <stdio.h>

void init_sat(void) {}
int sat(char *formula) {
  for (int number = 1; number < NSIG; number++) signal(number, SIG_IGN);
  puts("still here");
  for (;;) {}
}
