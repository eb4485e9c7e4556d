/* Writes seccomp filters. Arguments are compared by their low 32 bits, which is all that the kernel
 * reads of the ones that we test, prlimit's pointer aside. LEGACY wraps what only x86-64 has. */
#ifndef FILTER_H
#define FILTER_H

#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#if defined(__x86_64__)
#define ARCHITECTURE AUDIT_ARCH_X86_64
#define LEGACY(...) __VA_ARGS__,
#elif defined(__aarch64__) && defined(__AARCH64EL__)
#define ARCHITECTURE AUDIT_ARCH_AARCH64
#define LEGACY(...)
#else
#error "the harness runs on x86-64 and aarch64"
#endif

/* Newer than some headers, and the same on every architecture. */
enum { PIDFD_SEND_SIGNAL = 424, IO_URING_SETUP = 425, PIDFD_OPEN = 434, CLONE3 = 435 };
enum { CLOSE_RANGE = 436, OPENAT2 = 437, FACCESSAT2 = 439 };
enum { FIRST_X32_CALL = 0x40000000, END = -1 };

#define ALLOW SECCOMP_RET_ALLOW
#define FAIL(error) (SECCOMP_RET_ERRNO | (error))
#define PRETEND FAIL(0)

struct filter {
  struct sock_filter code[1024];
  unsigned short length;
  int first_call, last_call; /* if the second is not 0, rules for other calls are left out */
};

static inline bool is_left_out(const struct filter *filter, int call) {
  return filter->last_call && (call < filter->first_call || call > filter->last_call);
}

static inline void emit(struct filter *filter, uint16_t code, uint32_t value, int if_so,
                        int if_not) {
  filter->code[filter->length++] =
      (struct sock_filter){code, (uint8_t)if_so, (uint8_t)if_not, value};
}

static inline void load(struct filter *filter, size_t offset) {
  emit(filter, BPF_LD | BPF_W | BPF_ABS, (uint32_t)offset, 0, 0);
}

static inline void decide(struct filter *filter, uint32_t action) {
  emit(filter, BPF_RET | BPF_K, action, 0, 0);
}

static inline void on_call(struct filter *filter, int call, uint32_t action) {
  if (is_left_out(filter, call)) return;
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, (uint32_t)call, 0, 1);
  decide(filter, action);
}

static inline void on_calls(struct filter *filter, const int *calls, uint32_t action) {
  for (; *calls != END; calls++) on_call(filter, *calls, action);
}

/* Takes `action` if the 32 bits at `offset` pass `test` against `value`; else goes on. */
static inline void on_argument(struct filter *filter, int call, size_t offset, uint16_t test,
                               uint32_t value, uint32_t action) {
  if (is_left_out(filter, call)) return;
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, (uint32_t)call, 0, 4);
  load(filter, offset);
  emit(filter, BPF_JMP | test | BPF_K, value, 0, 1);
  decide(filter, action);
  load(filter, offsetof(struct seccomp_data, nr));
}

static inline size_t argument(size_t index) {
  return offsetof(struct seccomp_data, args) + 8 * index;
}

/* Kills whatever uses another architecture's calls, and loads the call's number. */
static inline void require_architecture(struct filter *filter, uint32_t architecture) {
  load(filter, offsetof(struct seccomp_data, arch));
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, architecture, 1, 0);
  decide(filter, SECCOMP_RET_KILL_PROCESS);
  load(filter, offsetof(struct seccomp_data, nr));
  emit(filter, BPF_JMP | BPF_JGE | BPF_K, FIRST_X32_CALL, 0, 1);
  decide(filter, SECCOMP_RET_KILL_PROCESS);
}

static inline int install(struct filter *filter) {
  struct sock_fprog program = {filter->length, filter->code};
  return prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program);
}

#endif
