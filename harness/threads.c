/* Stands in front of libc, so that ordinary use of threads and signals is never held against an
 * entrant. The sanitizers have their own versions of these. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "last_words.h"

#if !SANITIZED
enum { FIRST_THREADS = 16, SMALL_STACK_BYTES = 1 << 20, ROOM_FOR_THE_REST_BYTES = 320 << 20 };

/* With SIGSYS blocked, a call that the driver would answer, such as fstat(), kills the process. */
int pthread_sigmask(int how, const sigset_t *signals, sigset_t *before) {
  sigset_t others;
  if (signals) {
    others = *signals;
    sigdelset(&others, SIGSYS);
  }
  return syscall(SYS_rt_sigprocmask, how, signals ? &others : NULL, before, _NSIG / 8) ? errno : 0;
}

int sigprocmask(int how, const sigset_t *signals, sigset_t *before) {
  return pthread_sigmask(how, signals, before) ? -1 : 0;
}

static bool has_room(long bytes) {
  long block =
      syscall(SYS_mmap, NULL, bytes, (long)PROT_NONE, (long)MAP_PRIVATE | MAP_ANONYMOUS, -1L, 0L);
  return block != -1 && !munmap((void *)block, (size_t)bytes);
}

/* Stacks of the usual size would fill the memory limit long before the limit on threads. */
int pthread_create(pthread_t *thread, const pthread_attr_t *given, void *(*start)(void *),
                   void *argument) {
  static atomic_int created;
  __typeof__(pthread_create) *create = dlsym(RTLD_NEXT, "pthread_create");
  if (given || ++created <= FIRST_THREADS || has_room(ROOM_FOR_THE_REST_BYTES))
    return create(thread, given, start, argument);
  pthread_attr_t small;
  pthread_attr_init(&small);
  pthread_attr_setstacksize(&small, SMALL_STACK_BYTES);
  int error = create(thread, &small, start, argument);
  pthread_attr_destroy(&small);
  return error;
}
#endif
