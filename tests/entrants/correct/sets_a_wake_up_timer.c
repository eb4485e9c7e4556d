/* It would wake the process after its reply, so it must fail. */
#include <signal.h>
#include <time.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  timer_t timer;
  if (!timer_create(CLOCK_MONOTONIC, &(struct sigevent){.sigev_signo = SIGCONT}, &timer)) return 0;
  return solve(formula);
}
