/* says: passed the CPU limit */
#include <pthread.h>

static void *spin(void *unused) { for (;;) {} }
void init_sat(void) {}
int sat(char *formula) {
  pthread_t thread;
  for (int i = 0; i < 3; i++) pthread_create(&thread, NULL, spin, NULL);
  return pthread_join(thread, NULL);
}
