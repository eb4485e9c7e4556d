/* A tracer hears of every task's birth and death, even of one whose parent ignores SIGCHLD and so
 * would lose its CPU time. The kernel kills all of them if the tracer dies. The seccomp filter
 * stops a task only for the few calls that it cannot judge alone. */
#define _GNU_SOURCE
#include "tracer.h"

#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/user.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "confine.h"

enum { GET_SYSCALL_INFO = 0x420e, SOCKETPAIR_BYTES = 1 << 20, CROWD = 32 };

/* The kernel's ptrace_syscall_info at a seccomp stop, spelled out for old headers. */
struct system_call {
  uint8_t stop;
  uint32_t architecture;
  uint64_t instruction, stack, number, arguments[6];
  uint32_t question;
};

static int place_of(const struct tracer *self, pid_t task) {
  for (int place = 0; place < self->task_count; place++)
    if (self->tasks[place] == task) return place;
  return -1;
}

static void end_all(struct tracer *self) {
  self->ending = true;
  for (int place = 0; place < self->task_count; place++) kill(self->tasks[place], SIGKILL);
}

static void remember(struct tracer *self, pid_t task) {
  siginfo_t ignored;
  if (place_of(self, task) >= 0) return;
  if (waitid(P_PID, (id_t)task, &ignored, WEXITED | WNOHANG | WNOWAIT | __WALL)) return; /* gone */
  if (self->task_count < MAX_TASKS) self->tasks[self->task_count++] = task;
  if (self->task_count > self->task_limit && !self->ending) {
    self->too_many_tasks = true;
    end_all(self);
  }
  if (self->ending) kill(task, SIGKILL);
  /* A crowd must not keep the runner, which watches its memory, off the core. */
  if (self->task_count <= CROWD && !self->yielded) return;
  for (int place = self->yielded ? self->task_count - 1 : 0; place < self->task_count; place++)
    setpriority(PRIO_PROCESS, (id_t)self->tasks[place], 19);
  self->yielded = true;
}

static bool forget(struct tracer *self, pid_t task) {
  int place = place_of(self, task);
  if (place >= 0) self->tasks[place] = self->tasks[--self->task_count];
  return place >= 0;
}

/* Of all its threads, living and dead. A thread that leads no process has no such clock. */
static int64_t process_cpu_ns(pid_t process) {
  clockid_t clock;
  struct timespec time;
  if (clock_getcpuclockid(process, &clock) || clock_gettime(clock, &time)) return 0;
  return time.tv_sec * (int64_t)1000000000 + time.tv_nsec;
}

static void report(const struct tracer *self) {
  dprintf(STDERR_FILENO, "spent %lld %lld\n", (long long)self->cpu_ns / 1000,
          (long long)self->hidden_bytes);
}

/* Makes the call that `task` is stopped in return `result`, without being made. */
static void skip_call(pid_t task, long result) {
  struct user_regs_struct registers;
#ifdef __x86_64__
  bool skipped = !ptrace(PTRACE_GETREGS, task, 0, &registers);
  registers.orig_rax = (uint64_t)-1;
  registers.rax = (uint64_t)result;
  skipped = skipped && !ptrace(PTRACE_SETREGS, task, 0, &registers);
#else
  struct iovec all = {&registers, sizeof registers};
  bool skipped = !ptrace(PTRACE_GETREGSET, task, NT_PRSTATUS, &all);
  registers.regs[0] = (uint64_t)result;
  skipped = skipped && !ptrace(PTRACE_SETREGSET, task, NT_PRSTATUS, &all) &&
            !ptrace(PTRACE_SETREGSET, task, NT_ARM_SYSTEM_CALL, &(struct iovec){&(int){-1}, 4});
#endif
  if (!skipped) kill(task, SIGKILL);
}

/* Opens what the task means by `folder` and the path at `address`, which may be 0 for no path. */
static int open_as_task(pid_t task, int folder, uint64_t address) {
  char start[64], path[PATH_MAX + 1] = "";
  if (folder == AT_FDCWD)
    snprintf(start, sizeof start, "/proc/%d/cwd", task);
  else
    snprintf(start, sizeof start, "/proc/%d/fd/%d", task, folder);
  int base = open(start, O_PATH | O_CLOEXEC);
  if (base < 0 || !address) return base;
  struct iovec local = {path, PATH_MAX}, remote = {(void *)(uintptr_t)address, PATH_MAX};
  int file = process_vm_readv(task, &local, 1, &remote, 1, 0) > 0 ? openat(base, path, O_PATH) : -1;
  close(base);
  return file;
}

/* Landlock does not guard modes, and a checked path could be swapped. So we do it ourselves. */
static long change_mode(const struct tracer *self, int file, uint64_t mode) {
  if (file < 0) return -ENOENT;
  char link[64], target[PATH_MAX] = "";
  snprintf(link, sizeof link, "/proc/self/fd/%d", file);
  size_t length = strlen(self->scratch);
  bool inside = readlink(link, target, sizeof target - 1) > 0 &&
                !strncmp(target, self->scratch, length) && target[length] == '/';
  long result = !inside ? -EPERM : chmod(link, (mode & 0777) | S_IRUSR | S_IWUSR) ? -errno : 0;
  close(file);
  return result;
}

static void answer(struct tracer *self, pid_t task) {
  struct system_call call = {0};
  if (syscall(SYS_ptrace, GET_SYSCALL_INFO, task, sizeof call, &call) < 0) {
    kill(task, SIGKILL);
    return;
  }
  const uint64_t *given = call.arguments;
  const int first = (int)given[0];
  if (call.question == ASK_SIGNAL) {
    /* 0 is its own process group. To it, no process but its own exists. */
    bool own = !first || (first != -1 && first != INT_MIN && place_of(self, abs(first)) >= 0);
    if (!own) skip_call(task, -ESRCH);
  } else if (call.question == ASK_CHMOD) {
    skip_call(task, change_mode(self, open_as_task(task, AT_FDCWD, given[0]), given[1]));
  } else if (call.question == ASK_FCHMOD) {
    skip_call(task, change_mode(self, open_as_task(task, first, 0), given[1]));
  } else if (call.question == ASK_FCHMODAT) {
    skip_call(task, change_mode(self, open_as_task(task, first, given[1]), given[2]));
  } else if (call.question == ASK_SOCKETPAIR || given[3] & MAP_ANONYMOUS) {
    uint64_t bytes = call.question == ASK_MMAP ? given[1] : SOCKETPAIR_BYTES;
    if (!(bytes >> 48) && !(self->hidden_bytes >> 48)) self->hidden_bytes += (int64_t)bytes;
    report(self);
  }
}

static void on_stop(struct tracer *self, pid_t task, int status) {
  int event = status >> 16, signal = WSTOPSIG(status);
  unsigned long other = 0;
  remember(self, task);
  if (event) ptrace(PTRACE_GETEVENTMSG, task, 0, &other);
  if (event == PTRACE_EVENT_FORK || event == PTRACE_EVENT_VFORK || event == PTRACE_EVENT_CLONE)
    remember(self, (pid_t)other);
  if (event == PTRACE_EVENT_EXEC && (pid_t)other != task) forget(self, (pid_t)other);
  if (event == PTRACE_EVENT_SECCOMP) answer(self, task);
  if (event == PTRACE_EVENT_STOP && signal != SIGTRAP)
    ptrace(PTRACE_LISTEN, task, 0, 0); /* it stays stopped until SIGCONT */
  else
    ptrace(PTRACE_CONT, task, 0, (long)(event ? 0 : signal));
}

static void on_event(struct tracer *self, pid_t task) {
  int64_t cpu_ns = process_cpu_ns(task); /* while it still exists */
  int status;
  if (waitpid(task, &status, __WALL | WNOHANG) <= 0) return;
  if (WIFSTOPPED(status)) {
    if (status >> 16 == PTRACE_EVENT_EXEC && !self->started) self->cpu_ns -= cpu_ns;
    self->started |= status >> 16 == PTRACE_EVENT_EXEC;
    on_stop(self, task, status);
    return;
  }
  if (!forget(self, task)) return; /* an orphan is reported twice: to its tracer and its parent */
  self->cpu_ns += cpu_ns;
  if (cpu_ns) report(self);
  if (task != self->program) return;
  self->status = status;
  end_all(self);
}

int tracer_attach(struct tracer *self) {
  const long options = PTRACE_O_EXITKILL | PTRACE_O_TRACESECCOMP | PTRACE_O_TRACEEXEC |
                       PTRACE_O_TRACEFORK | PTRACE_O_TRACEVFORK | PTRACE_O_TRACECLONE;
  self->tasks[self->task_count++] = self->program;
  return (int)ptrace(PTRACE_SEIZE, self->program, 0, options);
}

void tracer_follow(struct tracer *self) {
  sigset_t awaited;
  sigemptyset(&awaited);
  sigaddset(&awaited, SIGCHLD);
  sigaddset(&awaited, SIGTERM);
  for (siginfo_t event = {0}; !waitid(P_ALL, 0, &event, WEXITED | WNOHANG | WNOWAIT | __WALL);) {
    if (event.si_pid) on_event(self, event.si_pid);
    struct timespec *at_once = event.si_pid ? &(struct timespec){0} : NULL;
    if (sigtimedwait(&awaited, NULL, at_once) == SIGTERM) end_all(self);
  }
}
