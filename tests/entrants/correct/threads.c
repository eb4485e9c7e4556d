/* Its work is done on other threads. */
#include <pthread.h>
#include "solve.h"

static void *work(void *formula) { pthread_exit(solve(formula) ? formula : NULL); }

void init_sat(void) {}
int sat(char *formula) {
  pthread_t thread;
  void *answer;
  if (pthread_create(&thread, NULL, work, formula)) return -1;
  pthread_join(thread, &answer);
  return answer != NULL;
}
