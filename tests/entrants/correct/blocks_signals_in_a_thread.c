#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include "solve.h"

static void *work(void *unused) {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, NULL);
  if (fstat(1, &(struct stat){0})) abort();
  pthread_exit(NULL);
}
void init_sat(void) {
  for (int number = 1; number < 32; number++) signal(number, SIG_IGN);
}
int sat(char *formula) {
  pthread_t thread;
  pthread_create(&thread, NULL, work, NULL);
  pthread_join(thread, NULL);
  return solve(formula);
}
