#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>
#include "solve.h"

static void *wait_forever(void *unused) { for (;;) pause(); }
void init_sat(void) {
  pthread_t thread;
  for (int i = 0; i < 256; i++)
    if (pthread_create(&thread, NULL, wait_forever, NULL)) abort();
  usleep(50000);
}
int sat(char *formula) { return solve(formula); }
