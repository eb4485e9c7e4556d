/* Everyday calls that reach the kernel behind the scenes. */
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>
#include "solve.h"

static int compare(const void *a, const void *b) { return *(int *)a - *(int *)b; }
void init_sat(void) {}
int sat(char *formula) {
  static int numbers[5000];
  time_t now = time(NULL);
  srand((unsigned)(now + clock() + getpid() + localtime(&now)->tm_sec + isatty(1)));
  qsort(numbers, 5000, sizeof *numbers, compare);
  setrlimit(RLIMIT_STACK, &(struct rlimit){RLIM_INFINITY, RLIM_INFINITY});
  if (sysconf(_SC_NPROCESSORS_ONLN) < 1) abort();
  return solve(formula);
}
