/* Preloaded into programs, it keeps named semaphores and shared memory in TMPDIR. They would go to
 * /dev/shm, which a confined program cannot write, because all programs share it and it outlasts
 * them. Python's multiprocessing needs them. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <limits.h>
#include <semaphore.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static const char *path_of(const char *kind, const char *name, char path[PATH_MAX]) {
  const char *folder = getenv("TMPDIR");
  snprintf(path, PATH_MAX, "%s/%s.%s", folder ? folder : ".", kind, name + (*name == '/'));
  return path;
}

int shm_open(const char *name, int flags, mode_t mode) {
  return open(path_of("shm", name, (char[PATH_MAX]){0}), flags | O_CLOEXEC, mode);
}

int shm_unlink(const char *name) { return unlink(path_of("shm", name, (char[PATH_MAX]){0})); }

sem_t *sem_open(const char *name, int flags, ...) {
  int file = open(path_of("sem", name, (char[PATH_MAX]){0}), flags | O_RDWR | O_CLOEXEC, 0600);
  if (file < 0) return SEM_FAILED;
  sem_t *semaphore = MAP_FAILED;
  int is_new = flags & O_CREAT && lseek(file, 0, SEEK_END) == 0;
  if (!ftruncate(file, sizeof *semaphore))
    semaphore = mmap(NULL, sizeof *semaphore, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  close(file);
  if (semaphore == MAP_FAILED) return SEM_FAILED;
  if (!is_new) return semaphore;
  va_list rest;
  va_start(rest, flags);
  (void)va_arg(rest, mode_t);
  sem_init(semaphore, 1, va_arg(rest, unsigned));
  va_end(rest);
  return semaphore;
}

int sem_close(sem_t *semaphore) { return munmap(semaphore, sizeof *semaphore); }

int sem_unlink(const char *name) { return unlink(path_of("sem", name, (char[PATH_MAX]){0})); }
