/* says: does not need */
#include <signal.h>
#include <time.h>
#include "solve.h"

void init_sat(void) {}
int sat(char *formula) {
  timer_t timer;
  timer_create(CLOCK_MONOTONIC, &(struct sigevent){.sigev_signo = SIGCONT}, &timer);
  return solve(formula);
}
