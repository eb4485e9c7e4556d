/* usage: keeper SETTING=NUMBER... [l:PATH | r:PATH | w:PATH]... -- PROGRAM [ARGUMENT]...
 *
 * Runs a program that may start others (a compiler, an existing solver, a submission) and leaves
 * none behind. The program may list, read or write only under the given paths. The settings are
 * those of `struct plan`; a limit that is missing or 0 is none.
 *
 * Its standard input is a socket. Each message there carries four files: the program's three
 * streams, and one for the report. It runs the program once for each, and then closes the streams.
 *
 * The keeper itself is not confined. It adopts the program's orphans, and kills them all when the
 * program ends, when it gets SIGTERM, or when the runner dies. In the tight box it also traces
 * them; see tracer.h. Its report has one of these lines, where the program cannot imitate it:
 *
 *   ended WAIT_STATUS CPU_MICROSECONDS LARGEST_RESIDENT_KIB_OF_ANY_RUN TOO_MANY_TASKS
 *   unstartable ERRNO
 *   cannot ...
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <fcntl.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>

#include "confine.h"
#include "require.h"
#include "tracer.h"

enum { MAX_OPEN_FILES = 1024 };
enum { STREAMS = 3, REPORT = STREAMS, FILES };

struct plan {
  pid_t parent;
  enum box box;
  rlim_t address_space_bytes, file_bytes, stack_bytes;
  int tasks;
  const char *scratch; /* the first writable path */
  int rules, files[FILES];
  char **command;
};

/* If memory runs out between two looks at it, the kernel is to take this program first. */
static void volunteer_for_oom_killer(void) {
  int file = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
  if (file >= 0) dprintf(file, "1000");
}

static void confine(const struct plan *plan) {
  if (plan->box == TIGHT_BOX) {
    volunteer_for_oom_killer();
    require_limit(RLIMIT_NOFILE, at_most_hard_limit(RLIMIT_NOFILE, MAX_OPEN_FILES),
                  "limit open files");
    require(!landlock_allow(plan->rules, "/proc/self", MAY_READ), "add a Landlock rule");
  }
  require(!drop_privileges(), "drop privileges");
  require(!landlock_enforce(plan->rules), "enforce the Landlock rules");
  require(!seccomp_confine_tree(plan->box), "install the seccomp filter");
}

static _Noreturn void become_program(const struct plan *plan, pid_t keeper, int go_ahead) {
  setsid();
  follow_parent(keeper, SIGKILL);
  if (plan->address_space_bytes)
    require_limit(RLIMIT_AS, at_most_hard_limit(RLIMIT_AS, plan->address_space_bytes),
                  "set the memory limit");
  if (plan->file_bytes)
    require_limit(RLIMIT_FSIZE, at_most_hard_limit(RLIMIT_FSIZE, plan->file_bytes),
                  "limit the size of files");
  /* Only the soft limit, because wrappers often begin with `ulimit -s unlimited`. */
  struct rlimit stack = {at_most_hard_limit(RLIMIT_STACK, plan->stack_bytes),
                         at_most_hard_limit(RLIMIT_STACK, RLIM_INFINITY)};
  if (plan->stack_bytes) require(!setrlimit(RLIMIT_STACK, &stack), "set the stack limit");
  require_limit(RLIMIT_CORE, 0, "turn off core dumps");
  if (read(go_ahead, &(char){0}, 1) != 1) _exit(EXIT_FAILURE);
  if (plan->box != NO_BOX) confine(plan);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  for (int stream = 0; stream < STREAMS; stream++) dup2(plan->files[stream], stream);
  execv(plan->command[0], plan->command);
  dprintf(plan->files[REPORT], "unstartable %d\n", errno);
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

static unsigned long long setting(char **arguments, const char *name) {
  for (size_t length = strlen(name); *arguments && strcmp(*arguments, "--"); arguments++)
    if (!strncmp(*arguments, name, length) && (*arguments)[length] == '=')
      return strtoull(*arguments + length + 1, NULL, 10);
  return 0;
}

static void read_paths(struct plan *plan, char **next) {
  if (plan->box != NO_BOX) require((plan->rules = landlock_new_rules()) >= 0, "use Landlock");
  for (; *next && strcmp(*next, "--"); next++) {
    if ((*next)[1] != ':' || plan->box == NO_BOX) continue;
    enum file_access access = **next == 'w' ? MAY_WRITE : **next == 'r' ? MAY_READ : MAY_LIST;
    if (access == MAY_WRITE && !plan->scratch) plan->scratch = *next + 2;
    require(!landlock_allow(plan->rules, *next + 2, access), "add a Landlock rule");
  }
  require(*next && next[1], "find the program among the arguments");
  plan->command = next + 1;
}

static long long cpu_microseconds(const struct rusage *usage) {
  struct timeval total;
  timeradd(&usage->ru_utime, &usage->ru_stime, &total);
  return total.tv_sec * 1000000LL + total.tv_usec;
}

static void run_once(const struct plan *plan, const sigset_t *awaited) {
  struct rusage before, after;
  getrusage(RUSAGE_CHILDREN, &before);
  int go_ahead[2];
  require(!pipe2(go_ahead, O_CLOEXEC), "make a pipe");
  pid_t keeper = getpid(), program = fork();
  require(program >= 0, "fork");
  if (!program) become_program(plan, keeper, go_ahead[0]);

  struct tracer tracer = {.program = program, .scratch = plan->scratch, .task_limit = plan->tasks};
  bool traced = plan->box == TIGHT_BOX;
  if (traced) require(!tracer_attach(&tracer), "trace the program");
  require(write(go_ahead[1], "", 1) == 1, "start the program");
  close(go_ahead[0]);
  close(go_ahead[1]);
  if (traced)
    tracer_follow(&tracer);
  else
    await_end(program, awaited);
  int status = traced ? tracer.status : end_tree(program);
  getrusage(RUSAGE_CHILDREN, &after);
  long long cpu = cpu_microseconds(&after) - cpu_microseconds(&before);
  fprintf(stderr, "ended %d %lld %ld %d\n", status, traced ? (long long)tracer.cpu_ns / 1000 : cpu,
          after.ru_maxrss, tracer.too_many_tasks);
}

/* Returns false once the runner has closed its end. */
static bool receive_files(int files[FILES]) {
  _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int[FILES]))];
  struct msghdr message = {.msg_iov = &(struct iovec){&(char){0}, 1},
                           .msg_iovlen = 1,
                           .msg_control = control,
                           .msg_controllen = sizeof control};
  if (recvmsg(STDIN_FILENO, &message, MSG_CMSG_CLOEXEC) != 1) return false;
  struct cmsghdr *rights = CMSG_FIRSTHDR(&message);
  if (!rights || rights->cmsg_len != CMSG_LEN(sizeof(int[FILES]))) return false;
  memcpy(files, CMSG_DATA(rights), sizeof(int[FILES]));
  return dup2(files[REPORT], STDERR_FILENO) >= 0;
}

int main(int count, char **arguments) {
  struct plan plan = {
      .parent = (pid_t)setting(arguments, "parent"),
      .box = (enum box)setting(arguments, "box"),
      .address_space_bytes = setting(arguments, "address_space_bytes"),
      .file_bytes = setting(arguments, "file_bytes"),
      .stack_bytes = setting(arguments, "stack_bytes"),
      .tasks = (int)setting(arguments, "tasks"),
  };
  if (count < 3 || !receive_files(plan.files)) return EXIT_FAILURE;

  sigset_t awaited;
  sigemptyset(&awaited);
  sigaddset(&awaited, SIGCHLD);
  sigaddset(&awaited, SIGTERM);
  sigprocmask(SIG_BLOCK, &awaited, NULL);
  follow_parent(plan.parent, SIGTERM);
  require(!prctl(PR_SET_CHILD_SUBREAPER, 1), "adopt orphans");
  read_paths(&plan, arguments + 1);
  do {
    run_once(&plan, &awaited);
    for (int file = 0; file < FILES; file++) close(plan.files[file]);
  } while (receive_files(plan.files));
  return 0;
}
