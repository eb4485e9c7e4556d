/* usage: keeper PARENT_PID REPORT_FD MEMORY_BYTES FILE_BYTES confined|unconfined
 *               [l:PATH | r:PATH | w:PATH]... -- PROGRAM [ARGUMENT]...
 *
 * Runs a program that may start others (a compiler, an existing solver) and leaves none behind.
 * The program may list, read or write only under the given paths. A limit of 0 is none.
 *
 * The keeper itself is not confined. It adopts the program's orphans, and kills them all when the
 * program ends, when it gets SIGTERM, or when the runner dies. Then it writes to REPORT_FD the
 * program's wait status, the whole tree's CPU microseconds and the largest resident size in KiB.
 * If the program could not be started, the report begins with "cannot" instead.
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <fcntl.h>
#include <sys/wait.h>

#include "confine.h"
#include "require.h"

struct plan {
  rlim_t memory_bytes, file_bytes;
  int rules; /* -1: unconfined */
  int program_stderr;
  char **command;
};

static _Noreturn void become_program(const struct plan *plan, pid_t keeper) {
  setpgid(0, 0);
  follow_parent(keeper, SIGKILL);
  if (plan->memory_bytes) require_limit(RLIMIT_AS, plan->memory_bytes, "set the memory limit");
  if (plan->file_bytes) require_limit(RLIMIT_FSIZE, plan->file_bytes, "limit the size of files");
  require_limit(RLIMIT_CORE, 0, "turn off core dumps");
  if (plan->rules >= 0) {
    require(!drop_privileges(), "drop privileges");
    require(!landlock_enforce(plan->rules), "enforce the Landlock rules");
    require(!seccomp_confine_tool(), "install the seccomp filter");
  }
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  int report = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3);
  dup2(plan->program_stderr, STDERR_FILENO);
  execv(plan->command[0], plan->command);
  dprintf(report, "cannot start %s: %s\n", plan->command[0], strerror(errno));
  _exit(EXIT_FAILURE);
}

/* Reaps orphans until the program ends or SIGTERM comes. The program stays a zombie, so that its
 * process group's number is not reused before the group is killed. */
static void await_end(pid_t program, const sigset_t *awaited) {
  while (sigwaitinfo(awaited, NULL) != SIGTERM) {
    siginfo_t ended = {0};
    while (!waitid(P_ALL, 0, &ended, WEXITED | WNOHANG | WNOWAIT) && ended.si_pid) {
      if (ended.si_pid == program) return;
      waitpid(ended.si_pid, NULL, 0);
    }
  }
}

/* Finds those that left the process group. Only a child can be waited for, so that is the test. */
static void kill_children(void) {
  DIR *processes = opendir("/proc");
  if (!processes) return;
  for (struct dirent *entry; (entry = readdir(processes));) {
    pid_t pid = atoi(entry->d_name);
    siginfo_t ignored;
    if (pid > 0 && !waitid(P_PID, (id_t)pid, &ignored, WEXITED | WNOHANG | WNOWAIT))
      kill(pid, SIGKILL);
  }
  closedir(processes);
}

static int end_tree(pid_t program) {
  int status = 0;
  kill(-program, SIGKILL);
  kill(program, SIGKILL);
  waitpid(program, &status, 0);
  for (pid_t ended; (ended = waitpid(-1, NULL, WNOHANG)) >= 0;) {
    if (ended) continue;
    kill_children();
    usleep(1000);
  }
  return status;
}

static struct plan read_plan(char **arguments) {
  struct plan plan = {.memory_bytes = strtoull(arguments[3], NULL, 10),
                      .file_bytes = strtoull(arguments[4], NULL, 10),
                      .rules = -1};
  if (strcmp(arguments[5], "unconfined")) {
    plan.rules = landlock_new_rules();
    require(plan.rules >= 0, "use Landlock");
  }
  char **next = arguments + 6;
  for (; *next && strcmp(*next, "--"); next++) {
    enum file_access access = **next == 'w' ? MAY_WRITE : **next == 'r' ? MAY_READ : MAY_LIST;
    if (plan.rules >= 0)
      require(!landlock_allow(plan.rules, *next + 2, access), "add a Landlock rule");
  }
  require(*next && next[1], "find the program among the arguments");
  plan.command = next + 1;
  return plan;
}

static long long microseconds(struct timeval time) {
  return time.tv_sec * 1000000LL + time.tv_usec;
}

int main(int count, char **arguments) {
  if (count < 8) return EXIT_FAILURE;
  /* Our own complaints go to the report, where the program cannot imitate them. */
  int program_stderr = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3);
  dup2(atoi(arguments[2]), STDERR_FILENO);
  close(atoi(arguments[2]));

  sigset_t awaited;
  sigemptyset(&awaited);
  sigaddset(&awaited, SIGCHLD);
  sigaddset(&awaited, SIGTERM);
  sigprocmask(SIG_BLOCK, &awaited, NULL);
  follow_parent(atoi(arguments[1]), SIGTERM);
  require(!prctl(PR_SET_CHILD_SUBREAPER, 1), "adopt orphans");
  struct plan plan = read_plan(arguments);
  plan.program_stderr = program_stderr;

  pid_t keeper = getpid(), program = fork();
  require(program >= 0, "fork");
  if (!program) become_program(&plan, keeper);
  await_end(program, &awaited);
  int status = end_tree(program);

  struct rusage usage;
  getrusage(RUSAGE_CHILDREN, &usage);
  fprintf(stderr, "%d %lld %ld\n", status,
          microseconds(usage.ru_utime) + microseconds(usage.ru_stime), usage.ru_maxrss);
  return 0;
}
