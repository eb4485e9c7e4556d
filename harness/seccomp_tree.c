/* Which system calls a compiler, an existing solver or a submitted program may not make.
 * Each rule names its call twice: for this architecture, and for 32-bit x86 programs. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>

#include "confine.h"
#include "filter.h"

#define ASK(question) (SECCOMP_RET_TRACE | (question))

enum { NATIVE, I386, NONE = 0 };
enum { CALLS_PER_RANGE = 64, LAST_RANGE = 384 };

struct call {
  int numbers[2];
};

// clang-format off: it would give each call a line
#define CALL(name, i386) {{SYS_##name, i386}}
#define ONLY_I386(number) {{NONE, number}}
#define LAST {{END, END}}

static const struct call NEVER[] = {
    CALL(socket, 359), ONLY_I386(102) /* socketcall */, {{IO_URING_SETUP, IO_URING_SETUP}},
    CALL(sched_setaffinity, 241), CALL(unshare, 310), CALL(setns, 346), CALL(bpf, 357),
    CALL(keyctl, 288), CALL(truncate, 92), ONLY_I386(193) /* truncate64 */, CALL(ptrace, 26),
    CALL(process_vm_readv, 347), CALL(process_vm_writev, 348), LAST};

static const struct call OWNERS[] = {
    CALL(fchownat, 298), LEGACY(CALL(chown, 212), CALL(lchown, 198)) ONLY_I386(182), ONLY_I386(16),
    LAST};

/* They reach other processes, outlive this one, or hold memory that no count would show. */
static const struct call BEYOND_THE_TREE[] = {
    CALL(connect, 362), CALL(bind, 361), CALL(add_key, 286), CALL(request_key, 287),
    ONLY_I386(117) /* ipc */, CALL(shmget, 395), CALL(shmat, 397), CALL(shmctl, 396),
    CALL(semget, 393), CALL(semctl, 394), CALL(semtimedop, 420), CALL(semop, NONE),
    CALL(msgget, 399), CALL(msgsnd, 400), CALL(msgrcv, 401), CALL(msgctl, 402), CALL(mq_open, 277),
    CALL(mq_unlink, 278), CALL(inotify_add_watch, 292), CALL(fanotify_init, 338), CALL(kcmp, 349),
    CALL(migrate_pages, 294), CALL(move_pages, 317), CALL(ioprio_set, 289), CALL(setpriority, 97),
    CALL(sched_setscheduler, 156), CALL(sched_setparam, 154), CALL(sched_setattr, 351),
    CALL(perf_event_open, 336), CALL(userfaultfd, 374), CALL(syslog, 103), CALL(io_setup, 245),
    CALL(open_by_handle_at, 342), CALL(vmsplice, 316), CALL(seccomp, 354),
    ONLY_I386(90) /* the old mmap, whose flags no filter can see */, LAST};

/* Programs fall back on something else. */
static const struct call UNSUPPORTED[] = {
    CALL(memfd_create, 356), CALL(fallocate, 324), CALL(setxattr, 226), CALL(lsetxattr, 227),
    CALL(fsetxattr, 228), CALL(removexattr, 235), CALL(lremovexattr, 236), CALL(fremovexattr, 237),
    LAST};

/* Landlock does not guard a file's times or owner. A new session would get its own share of the
 * core, ahead of the runner that watches it. */
static const struct call WITHOUT_EFFECT[] = {
    CALL(utimensat, 320), ONLY_I386(412), CALL(fchown, 207), ONLY_I386(95), CALL(setsid, 66),
    LEGACY(CALL(utime, 30), CALL(utimes, 271), CALL(futimesat, 299)) LAST};

static const struct call SIGNALS[] = {
    CALL(kill, 37), CALL(tkill, 238), CALL(tgkill, 270), CALL(rt_sigqueueinfo, 178),
    CALL(rt_tgsigqueueinfo, 335), LAST};
// clang-format on

static void on_each(struct filter *filter, int abi, const struct call *calls, uint32_t action) {
  for (; calls->numbers[abi] != END; calls++)
    if (calls->numbers[abi] != NONE) on_call(filter, calls->numbers[abi], action);
}

static int number(int abi, int native, int i386_number) {
  return abi == I386 ? i386_number : native;
}

/* Before its version 3, Landlock lets O_TRUNC empty a file that may only be read. */
static void truncate_only_when_writing(struct filter *filter, int call, size_t flags_index) {
  if (is_left_out(filter, call)) return;
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, (uint32_t)call, 0, 6);
  load(filter, argument(flags_index));
  emit(filter, BPF_ALU | BPF_AND | BPF_K, O_TRUNC | O_ACCMODE, 0, 0);
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, O_TRUNC | O_RDONLY, 1, 0);
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, O_TRUNC | O_ACCMODE, 0, 1);
  decide(filter, FAIL(EACCES));
  load(filter, offsetof(struct seccomp_data, nr));
}

static void restrict_descriptors(struct filter *filter, int abi) {
  truncate_only_when_writing(filter, number(abi, SYS_openat, 295), 2);
#ifdef SYS_open
  truncate_only_when_writing(filter, number(abi, SYS_open, 5), 1);
#endif
  const uint32_t signalling[] = {F_SETOWN, F_SETOWN_EX, F_SETLEASE, F_NOTIFY, F_SETPIPE_SZ};
  for (size_t i = 0; i < sizeof signalling / sizeof *signalling; i++) {
    on_argument(filter, number(abi, SYS_fcntl, 55), argument(1), BPF_JEQ, signalling[i],
                FAIL(EPERM));
    if (abi == I386) on_argument(filter, 221, argument(1), BPF_JEQ, signalling[i], FAIL(EPERM));
  }
  const uint32_t plain[] = {FIONREAD, FIONBIO, FIOCLEX, FIONCLEX};
  const int ioctl = number(abi, SYS_ioctl, 54), socketpair = number(abi, SYS_socketpair, 360);
  for (size_t i = 0; i < sizeof plain / sizeof *plain; i++)
    on_argument(filter, ioctl, argument(1), BPF_JEQ, plain[i], ALLOW);
  on_call(filter, ioctl, FAIL(ENOTTY));
  /* A pair of streams is a pipe. A datagram could be sent to any named socket. */
  on_argument(filter, socketpair, argument(1), BPF_JSET, SOCK_DGRAM, FAIL(EPERM));
  on_argument(filter, socketpair, argument(0), BPF_JEQ, AF_UNIX, ASK(ASK_SOCKETPAIR));
  on_call(filter, socketpair, FAIL(EPERM));
}

static void tighten(struct filter *filter, int abi) {
  on_each(filter, abi, BEYOND_THE_TREE, FAIL(EPERM));
  on_each(filter, abi, UNSUPPORTED, FAIL(EOPNOTSUPP));
  on_each(filter, abi, WITHOUT_EFFECT, PRETEND);
  on_each(filter, abi, SIGNALS, ASK(ASK_SIGNAL));
  on_argument(filter, number(abi, SYS_mmap, 192), argument(3), BPF_JSET, MAP_SHARED, ASK(ASK_MMAP));
  on_call(filter, number(abi, SYS_fchmod, 94), ASK(ASK_FCHMOD));
  on_call(filter, number(abi, SYS_fchmodat, 306), ASK(ASK_FCHMODAT));
#ifdef SYS_chmod
  on_call(filter, number(abi, SYS_chmod, 15), ASK(ASK_CHMOD));
#endif
  on_argument(filter, number(abi, SYS_clone, 120), argument(0), BPF_JSET,
              CLONE_UNTRACED | CLONE_NEWUSER, FAIL(EPERM));
  on_argument(filter, number(abi, SYS_prlimit64, 340), argument(0), BPF_JGT, 0, FAIL(EPERM));
  /* The one could forge a question; the other would hide its open files from the runner. */
  on_argument(filter, number(abi, SYS_prctl, 172), argument(0), BPF_JEQ, PR_SET_SECCOMP,
              FAIL(EPERM));
  on_argument(filter, number(abi, SYS_prctl, 172), argument(0), BPF_JEQ, PR_SET_DUMPABLE, PRETEND);
  restrict_descriptors(filter, abi);
  /* Whatever Linux has added since 5.0, or will add, is missing, with two exceptions. */
  on_call(filter, CLOSE_RANGE, ALLOW);
  on_call(filter, FACCESSAT2, ALLOW);
  emit(filter, BPF_JMP | BPF_JGE | BPF_K, PIDFD_SEND_SIGNAL, 0, 1);
  decide(filter, FAIL(ENOSYS));
}

/* If the loaded value passes `test`, skips what is written until end_skip(). */
static struct sock_filter *begin_skip(struct filter *filter, uint16_t test, uint32_t value) {
  emit(filter, BPF_JMP | test | BPF_K, value, 0, 1);
  emit(filter, BPF_JMP | BPF_JA, 0, 0, 0);
  return filter->code + filter->length - 1;
}

static void end_skip(const struct filter *filter, struct sock_filter *jump) {
  jump->k = (uint32_t)(filter->code + filter->length - jump - 1);
}

/* The kernel runs a new filter once for every call's number. Sorting the rules into ranges keeps
 * those runs short, and a start cheap. */
static void write_rules(struct filter *filter, int abi, enum box box) {
  require_architecture(filter, abi == I386 ? AUDIT_ARCH_I386 : ARCHITECTURE);
  for (int first = 0; first <= LAST_RANGE; first += CALLS_PER_RANGE) {
    filter->first_call = first;
    filter->last_call = first == LAST_RANGE ? INT_MAX : first + CALLS_PER_RANGE - 1;
    struct sock_filter *to_next_range = begin_skip(filter, BPF_JGT, (uint32_t)filter->last_call);
    on_each(filter, abi, NEVER, FAIL(EPERM));
    on_each(filter, abi, OWNERS, box == TIGHT_BOX ? PRETEND : FAIL(EPERM));
    if (box == TIGHT_BOX) tighten(filter, abi);
    decide(filter, ALLOW);
    end_skip(filter, to_next_range);
  }
  decide(filter, SECCOMP_RET_KILL_PROCESS);
}

int seccomp_confine_tree(enum box box) {
  struct filter filter = {.length = 0};
  load(&filter, offsetof(struct seccomp_data, arch));
  struct sock_filter *to_i386 = begin_skip(&filter, BPF_JEQ, AUDIT_ARCH_I386);
  write_rules(&filter, NATIVE, box);
  end_skip(&filter, to_i386);
  write_rules(&filter, I386, box);
  return install(&filter);
}
