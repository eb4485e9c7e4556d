#define _GNU_SOURCE
#include "last_words.h"

#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

#include "confine.h"

#ifdef __x86_64__
#define STACK_POINTER(context) ((context)->uc_mcontext.gregs[REG_RSP])
#define RESULT(context) ((context)->uc_mcontext.gregs[REG_RAX])
#define FIRST_ARGUMENT(context) ((context)->uc_mcontext.gregs[REG_RDI])
#define SECOND_ARGUMENT(context) ((context)->uc_mcontext.gregs[REG_RSI])
#define THIRD_ARGUMENT(context) ((context)->uc_mcontext.gregs[REG_RDX])
#else
#define STACK_POINTER(context) ((context)->uc_mcontext.sp)
#define RESULT(context) ((context)->uc_mcontext.regs[0])
#define FIRST_ARGUMENT(context) ((context)->uc_mcontext.regs[0])
#define SECOND_ARGUMENT(context) ((context)->uc_mcontext.regs[1])
#define THIRD_ARGUMENT(context) ((context)->uc_mcontext.regs[2])
#endif

enum { NEARBY_BYTES = 65536 };

/* Signal handlers and malloc() take no context, so these two are global. Both are set once. */
static struct exchange *exchange;
static uintptr_t stack_top;

void exit_saying(enum last_words words, int number, const char *message) {
  exchange->last_words = words;
  exchange->number = number;
  strncpy(exchange->message, message, sizeof exchange->message - 1);
  fflush_unlocked(stdout);
  _exit(EXIT_FAILURE);
}

/* Does fstat() for a libc that asks for it by an empty path, and refuses any real path. */
static long stat_by_descriptor(const ucontext_t *context) {
  const char *path = (const char *)SECOND_ARGUMENT(context);
  if (path && *path) return -EACCES;
  int saved_errno = errno;
  long result = syscall(SYS_fstat, FIRST_ARGUMENT(context), THIRD_ARGUMENT(context)) ? -errno : 0;
  errno = saved_errno;
  return result;
}

/* Writing to one of these gains nothing, so all of them lead to its standard output. */
static bool is_stream(const char *path) {
  const char *const streams[] = {"/dev/null", "/dev/stdout", "/dev/stderr", "/dev/tty"};
  for (size_t i = 0; path && i < sizeof streams / sizeof *streams; i++)
    if (!strcmp(path, streams[i])) return true;
  return false;
}

static void on_trapped_call(int signal, siginfo_t *info, void *raw_context) {
  (void)signal;
  ucontext_t *context = raw_context;
  const int call = info->si_syscall;
  if (call == SYS_newfstatat)
    RESULT(context) = stat_by_descriptor(context);
  else if (call == SYS_openat && is_stream((const char *)SECOND_ARGUMENT(context)))
    RESULT(context) = dup(STDERR_FILENO);
  else if ((pid_t)FIRST_ARGUMENT(context) == getpid() &&
           ((call == SYS_kill && SECOND_ARGUMENT(context) == SIGSTOP) ||
            (call == SYS_tgkill && THIRD_ARGUMENT(context) == SIGSTOP)))
    exit_saying(SAID_STOPPING, call, "");
  else
    exit_saying(SAID_FORBIDDEN, call, describe_system_call(call));
}

static void on_fault(int signal, siginfo_t *info, void *raw_context) {
  ucontext_t *context = raw_context;
  uintptr_t address = (uintptr_t)info->si_addr;
  bool has_address = signal == SIGSEGV && info->si_code > 0 && info->si_code != SI_KERNEL;
  if (has_address && address < NEARBY_BYTES) exit_saying(SAID_NULL_POINTER, signal, "");
  bool on_stack = address < stack_top && address + NEARBY_BYTES > (uintptr_t)STACK_POINTER(context);
  if (has_address && on_stack && syscall(SYS_gettid) == getpid())
    exit_saying(SAID_STACK_OVERFLOW, signal, "");
  exit_saying(SAID_SIGNAL, signal, "");
}

static void handle(int signal, void (*handler)(int, siginfo_t *, void *)) {
  struct sigaction action = {.sa_sigaction = handler, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  sigaction(signal, &action, NULL);
}

void arrange_last_words(struct exchange *shared) {
  exchange = shared;
  stack_top = (uintptr_t)__builtin_frame_address(0);
  handle(SIGSYS, on_trapped_call);
  if (SANITIZED) return; /* the sanitizer reports faults, and in more detail */
  static char spare_stack[1 << 17];
  sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);
  const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP};
  for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) handle(faults[i], on_fault);
}

#if !SANITIZED
/* An unchecked allocation ends in a segfault. Noting each refusal lets it be called what it is. */

void *__libc_malloc(size_t);
void *__libc_calloc(size_t, size_t);
void *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t);

static void *noted(void *block, size_t bytes) {
  if (!block && bytes && exchange) exchange->refused_bytes = bytes;
  return block;
}

void *malloc(size_t bytes) { return noted(__libc_malloc(bytes), bytes); }
void *calloc(size_t count, size_t size) { return noted(__libc_calloc(count, size), count * size); }
void *realloc(void *block, size_t bytes) { return noted(__libc_realloc(block, bytes), bytes); }

void *aligned_alloc(size_t alignment, size_t bytes) {
  return noted(__libc_memalign(alignment, bytes), bytes);
}

void *memalign(size_t alignment, size_t bytes) { return aligned_alloc(alignment, bytes); }

int posix_memalign(void **result, size_t alignment, size_t bytes) {
  if (alignment < sizeof(void *) || alignment & (alignment - 1)) return EINVAL;
  void *block = aligned_alloc(alignment, bytes);
  if (!block) return ENOMEM;
  *result = block;
  return 0;
}

void *mmap(void *address, size_t bytes, int protection, int flags, int fd, off_t offset) {
  void *block =
      (void *)syscall(SYS_mmap, address, bytes, (long)protection, (long)flags, (long)fd, offset);
  if (block == MAP_FAILED && errno == ENOMEM) noted(NULL, bytes);
  return block;
}
#endif
