/* System-call confinement. Numbers come from the target's own headers, so the lists serve x86-64
 * and aarch64 alike; LEGACY wraps the calls that only x86-64 has. Arguments are compared by their
 * low 32 bits, which is all that the kernel reads of the ones tested here, prlimit's pointer aside.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/audit.h>
#include <linux/capability.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sched.h>
#include <signal.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "confine.h"

#if defined(__x86_64__)
#define ARCHITECTURE AUDIT_ARCH_X86_64
#define LEGACY(...) __VA_ARGS__,
#elif defined(__aarch64__) && defined(__AARCH64EL__)
#define ARCHITECTURE AUDIT_ARCH_AARCH64
#define LEGACY(...)
#else
#error "the harness runs on x86-64 and aarch64"
#endif

/* Newer than some headers, and the same on both architectures. */
enum { PIDFD_SEND_SIGNAL = 424, IO_URING_SETUP = 425, PIDFD_OPEN = 434, CLONE3 = 435 };
enum { OPENAT2 = 437, FACCESSAT2 = 439, LAST_HARMLESS_ADVICE = 23 };
enum { FIRST_X32_CALL = 0x40000000, END = -1 };

#define ALLOW SECCOMP_RET_ALLOW
#define FORBID SECCOMP_RET_TRAP
#define FAIL(error) (SECCOMP_RET_ERRNO | (error))

// clang-format off: it would give each call a line
static const int HARMLESS[] = {
    SYS_futex, SYS_brk, SYS_munmap, SYS_mremap, SYS_mprotect, SYS_read, SYS_write, SYS_readv,
    SYS_writev, SYS_pread64, SYS_lseek, SYS_close, SYS_dup, SYS_dup3, SYS_fstat, SYS_exit,
    SYS_exit_group, SYS_sched_yield, SYS_sched_getaffinity, SYS_getcpu, SYS_set_robust_list,
    SYS_set_tid_address, SYS_rseq, SYS_rt_sigaction, SYS_rt_sigprocmask, SYS_rt_sigreturn,
    SYS_rt_sigsuspend, SYS_rt_sigtimedwait, SYS_rt_sigpending, SYS_sigaltstack,
    SYS_restart_syscall, SYS_clock_gettime, SYS_clock_getres, SYS_gettimeofday, SYS_times,
    SYS_getrusage, SYS_getrlimit, SYS_nanosleep, SYS_clock_nanosleep, SYS_ppoll, SYS_pselect6,
    SYS_setitimer, SYS_getitimer, SYS_getpid, SYS_gettid, SYS_getppid, SYS_getuid, SYS_geteuid,
    SYS_getgid, SYS_getegid, SYS_getrandom, SYS_sysinfo, SYS_uname,
    LEGACY(SYS_time, SYS_pause, SYS_poll, SYS_select, SYS_alarm, SYS_dup2) END};

/* libc and honest programs try these, and manage without. */
static const int REFUSED[] = {
    SYS_ioctl, SYS_fcntl, SYS_fsync, SYS_prctl, SYS_setrlimit, SYS_setpriority, SYS_getpriority,
    SYS_sched_setaffinity, SYS_sched_getparam, SYS_sched_getscheduler, SYS_mlock, SYS_mlockall,
    SYS_getcwd, SYS_readlinkat, SYS_faccessat, FACCESSAT2, SYS_statx, SYS_getdents64,
    LEGACY(SYS_stat, SYS_lstat, SYS_access, SYS_readlink, SYS_arch_prctl) END};

/* libc falls back on calls whose arguments a filter can see. */
static const int OPAQUE[] = {CLONE3, OPENAT2, END};

static const int PIPES[] = {SYS_pipe2, LEGACY(SYS_pipe) END};
static const int NETWORK[] = {SYS_socket, SYS_socketpair, SYS_connect, SYS_bind, END};
static const int PROCESSES[] = {SYS_clone, LEGACY(SYS_fork, SYS_vfork) END};
static const int PROGRAMS[] = {SYS_execve, SYS_execveat, END};
static const int SIGNALS[] = {SYS_kill, SYS_tkill, SYS_tgkill, SYS_rt_sigqueueinfo,
                              SYS_rt_tgsigqueueinfo, PIDFD_OPEN, PIDFD_SEND_SIGNAL, END};
static const int TRACING[] = {SYS_ptrace, SYS_process_vm_readv, SYS_process_vm_writev, END};
static const int WRITING[] = {
    SYS_openat, SYS_unlinkat, SYS_mkdirat, SYS_renameat, SYS_renameat2, SYS_linkat, SYS_symlinkat,
    SYS_truncate, SYS_ftruncate, SYS_fchmodat,
    LEGACY(SYS_open, SYS_creat, SYS_unlink, SYS_mkdir, SYS_rmdir, SYS_rename, SYS_chmod) END};

static const int NOT_FOR_TOOLS[] = {
    SYS_socket, IO_URING_SETUP, SYS_sched_setaffinity, SYS_unshare, SYS_setns, SYS_bpf,
    SYS_keyctl, SYS_truncate, SYS_fchownat, LEGACY(SYS_chown, SYS_lchown) END};
// clang-format on

struct filter {
  struct sock_filter code[512];
  unsigned short length;
};

static void emit(struct filter *filter, uint16_t code, uint32_t value, int if_so, int if_not) {
  filter->code[filter->length++] =
      (struct sock_filter){code, (uint8_t)if_so, (uint8_t)if_not, value};
}

static void load(struct filter *filter, size_t offset) {
  emit(filter, BPF_LD | BPF_W | BPF_ABS, (uint32_t)offset, 0, 0);
}

static void decide(struct filter *filter, uint32_t action) {
  emit(filter, BPF_RET | BPF_K, action, 0, 0);
}

static void on_call(struct filter *filter, int call, uint32_t action) {
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, (uint32_t)call, 0, 1);
  decide(filter, action);
}

static void on_calls(struct filter *filter, const int *calls, uint32_t action) {
  for (; *calls != END; calls++) on_call(filter, *calls, action);
}

/* Takes `action` if the 32 bits at `offset` pass `test` against `value`; else goes on. */
static void on_argument(struct filter *filter, int call, size_t offset, uint16_t test,
                        uint32_t value, uint32_t action) {
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, (uint32_t)call, 0, 4);
  load(filter, offset);
  emit(filter, BPF_JMP | test | BPF_K, value, 0, 1);
  decide(filter, action);
  load(filter, offsetof(struct seccomp_data, nr));
}

static size_t argument(size_t index) { return offsetof(struct seccomp_data, args) + 8 * index; }

static void begin(struct filter *filter) {
  filter->length = 0;
  load(filter, offsetof(struct seccomp_data, arch));
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, ARCHITECTURE, 1, 0);
  decide(filter, SECCOMP_RET_KILL_PROCESS);
  load(filter, offsetof(struct seccomp_data, nr));
  emit(filter, BPF_JMP | BPF_JGE | BPF_K, FIRST_X32_CALL, 0, 1);
  decide(filter, SECCOMP_RET_KILL_PROCESS);
}

static int install(struct filter *filter, uint32_t otherwise) {
  decide(filter, otherwise);
  struct sock_fprog program = {filter->length, filter->code};
  return prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program);
}

/* SIGKILL is kept for the runner and the kernel, so that it never has to be blamed on anyone. */
static void signal_only_self(struct filter *filter, int call, size_t signal_index) {
  on_argument(filter, call, argument(signal_index), BPF_JEQ, SIGKILL, FORBID);
  on_argument(filter, call, argument(0), BPF_JEQ, (uint32_t)getpid(), ALLOW);
}

/* Landlock decides what may be read. It does not see O_PATH. */
static void open_only_to_read(struct filter *filter, int call, size_t flags_index) {
  uint32_t writing = O_WRONLY | O_RDWR | O_CREAT | O_TRUNC;
  on_argument(filter, call, argument(flags_index), BPF_JSET, writing, FORBID);
  on_argument(filter, call, argument(flags_index), BPF_JSET, O_PATH, FAIL(EACCES));
  on_call(filter, call, ALLOW);
}

int seccomp_confine_entrant(bool sanitized) {
  struct filter filter;
  begin(&filter);
  signal_only_self(&filter, SYS_kill, 1); /* first, because every reply is one */
  signal_only_self(&filter, SYS_tgkill, 2);
  /* Shared memory can outlive its mapping, and so escape the address-space limit. */
  on_argument(&filter, SYS_mmap, argument(3), BPF_JSET, MAP_SHARED, FAIL(EPERM));
  on_call(&filter, SYS_mmap, ALLOW);
  on_argument(&filter, SYS_madvise, argument(2), BPF_JGT, LAST_HARMLESS_ADVICE, FAIL(EINVAL));
  on_call(&filter, SYS_madvise, ALLOW);
  on_calls(&filter, HARMLESS, ALLOW);
  if (sanitized) on_calls(&filter, PIPES, ALLOW); /* how a sanitizer probes an address */
  on_argument(&filter, SYS_clone, argument(0), BPF_JSET, CLONE_THREAD, ALLOW);
  open_only_to_read(&filter, SYS_openat, 2);
#ifdef SYS_open
  open_only_to_read(&filter, SYS_open, 1);
#endif
  /* Some libcs spell fstat() this way. A filter cannot see the path, so the driver answers. */
  on_argument(&filter, SYS_newfstatat, argument(3), BPF_JSET, AT_EMPTY_PATH, FORBID);
  on_call(&filter, SYS_newfstatat, FAIL(EACCES));
  /* Limits may be read: the pointer to a new one must be null in both halves. */
  on_argument(&filter, SYS_prlimit64, argument(2), BPF_JGT, 0, FAIL(EPERM));
  on_argument(&filter, SYS_prlimit64, argument(2) + 4, BPF_JGT, 0, FAIL(EPERM));
  on_argument(&filter, SYS_prlimit64, argument(0), BPF_JEQ, 0, ALLOW);
  on_argument(&filter, SYS_fcntl, argument(1), BPF_JEQ, F_GETFL, ALLOW); /* for fdopen() */
  on_calls(&filter, REFUSED, FAIL(EPERM));
  on_calls(&filter, OPAQUE, FAIL(ENOSYS));
  return install(&filter, FORBID);
}

int seccomp_confine_tool(void) {
  struct filter filter;
  begin(&filter);
  on_calls(&filter, NOT_FOR_TOOLS, FAIL(EPERM));
  on_calls(&filter, TRACING, FAIL(EPERM));
  return install(&filter, ALLOW);
}

int drop_privileges(void) {
  struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
  struct __user_cap_data_struct held[2];
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || syscall(SYS_capget, &header, held)) return -1;
  uint32_t kept = held[0].permitted & (1u << CAP_DAC_OVERRIDE);
  struct __user_cap_data_struct wanted[2] = {{.effective = kept, .permitted = kept}};
  return (int)syscall(SYS_capset, &header, wanted);
}

static bool among(int call, const int *calls) {
  while (*calls != END && *calls != call) calls++;
  return *calls != END;
}

const char *describe_system_call(int number) {
  if (among(number, WRITING)) return "write, create or remove a file";
  if (among(number, NETWORK)) return "open a socket";
  if (among(number, PROCESSES)) return "start a process";
  if (among(number, PROGRAMS)) return "run another program";
  if (among(number, SIGNALS)) return "signal another process, or kill its own";
  if (among(number, TRACING)) return "trace another process";
  return "use a service of the system that a solver does not need";
}
