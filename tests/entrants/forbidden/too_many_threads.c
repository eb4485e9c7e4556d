/* says: more than 256 threads */
#include <pthread.h>
#include <unistd.h>

static void *wait_forever(void *unused) { for (;;) pause(); }
void init_sat(void) {}
int sat(char *formula) {
  pthread_t thread;
  pthread_attr_t small;
  pthread_attr_init(&small);
  pthread_attr_setstacksize(&small, 1 << 17);
  for (int i = 0; i < 257; i++) pthread_create(&thread, &small, wait_forever, NULL);
  return pthread_join(thread, NULL);
}
