/* Which system calls a hosted entrant may make. A real attempt to get out raises SIGSYS. Any other
 * call that it does not need just fails. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "confine.h"
#include "filter.h"

enum { LAST_HARMLESS_ADVICE = 23 };

#define FORBID SECCOMP_RET_TRAP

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
    SYS_getgid, SYS_getegid, SYS_getrandom, SYS_sysinfo, SYS_uname, SYS_pipe2, SYS_eventfd2,
    SYS_sched_get_priority_max, SYS_sched_get_priority_min, SYS_sched_rr_get_interval,
    SYS_sched_getparam, SYS_sched_getscheduler, SYS_getpriority, SYS_getpgid, SYS_getsid,
    SYS_getgroups, SYS_getresuid, SYS_getresgid, SYS_umask, SYS_msync, SYS_wait4, SYS_waitid,
    LEGACY(SYS_time, SYS_pause, SYS_poll, SYS_select, SYS_alarm, SYS_dup2, SYS_pipe, SYS_getpgrp)
    END};

/* Honest programs try these, and manage without. A timer could wake a process that has replied. */
static const int REFUSED[] = {
    SYS_ioctl, SYS_fcntl, SYS_fsync, SYS_prctl, SYS_setrlimit, SYS_setpriority, SYS_timer_create,
    SYS_sched_setaffinity, SYS_sched_setscheduler, SYS_prlimit64, SYS_mlock, SYS_mlockall,
    SYS_getcwd, SYS_readlinkat, SYS_faccessat, FACCESSAT2, SYS_statx, SYS_getdents64,
    LEGACY(SYS_stat, SYS_lstat, SYS_access, SYS_readlink, SYS_arch_prctl) END};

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

static const int MACHINE[] = {
    SYS_mount, SYS_umount2, SYS_chroot, SYS_pivot_root, SYS_unshare, SYS_setns, SYS_bpf, SYS_reboot,
    SYS_init_module, SYS_finit_module, SYS_clock_settime, SYS_settimeofday, IO_URING_SETUP, END};
// clang-format on

static void allow_reply(struct filter *filter) {
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, SYS_kill, 0, 8);
  load(filter, argument(0));
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, (uint32_t)getpid(), 0, 5);
  load(filter, argument(1));
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, SIGSTOP, 0, 3);
  load(filter, argument(2));
  emit(filter, BPF_JMP | BPF_JEQ | BPF_K, REPLY_MARK, 0, 1);
  decide(filter, ALLOW);
  load(filter, offsetof(struct seccomp_data, nr));
}

/* SIGKILL and SIGSTOP are kept for the runner, the kernel and batch systems, so that neither ever
 * has to be blamed on anyone. */
static void signal_only_self(struct filter *filter, int call, size_t signal_index) {
  on_argument(filter, call, argument(signal_index), BPF_JEQ, SIGKILL, FORBID);
  on_argument(filter, call, argument(signal_index), BPF_JEQ, SIGSTOP, FORBID);
  on_argument(filter, call, argument(0), BPF_JEQ, (uint32_t)getpid(), ALLOW);
}

/* Landlock decides what may be read. It does not see O_PATH. */
static void open_only_to_read(struct filter *filter, int call, size_t flags_index) {
  uint32_t writing = O_WRONLY | O_RDWR | O_CREAT | O_TRUNC;
  on_argument(filter, call, argument(flags_index), BPF_JSET, writing, FORBID);
  on_argument(filter, call, argument(flags_index), BPF_JSET, O_PATH, FAIL(EACCES));
  on_call(filter, call, ALLOW);
}

int seccomp_confine_entrant(void) {
  struct filter filter = {.length = 0};
  require_architecture(&filter, ARCHITECTURE);
  allow_reply(&filter); /* first, because every call ends with one */
  signal_only_self(&filter, SYS_kill, 1);
  signal_only_self(&filter, SYS_tgkill, 2);
  /* Shared memory can outlive its mapping, and so escape the address-space limit. */
  on_argument(&filter, SYS_mmap, argument(3), BPF_JSET, MAP_SHARED, FAIL(EPERM));
  on_call(&filter, SYS_mmap, ALLOW);
  on_argument(&filter, SYS_madvise, argument(2), BPF_JGT, LAST_HARMLESS_ADVICE, FAIL(EINVAL));
  on_call(&filter, SYS_madvise, ALLOW);
  /* The driver's handler has to stay, whichever signals an entrant ignores. */
  on_argument(&filter, SYS_rt_sigaction, argument(0), BPF_JEQ, SIGSYS, PRETEND);
  on_calls(&filter, HARMLESS, ALLOW);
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
  /* How libc looks for a name service, behind getpwuid() and the like. */
  on_argument(&filter, SYS_socket, argument(1), BPF_JEQ, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK,
              FAIL(EACCES));
  const int *const attempts[] = {NETWORK, PROCESSES, PROGRAMS, SIGNALS, TRACING, WRITING, MACHINE};
  for (size_t i = 0; i < sizeof attempts / sizeof *attempts; i++)
    on_calls(&filter, attempts[i], FORBID);
  /* This also makes libc fall back from clone3 and openat2, whose arguments no filter can see. */
  decide(&filter, FAIL(ENOSYS));
  return install(&filter);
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
  return "reconfigure the machine, or its own confinement";
}
