/* The trusted side of a run. It lives in the runner's process, as two threads on the child's core.
 *
 * The caller's thread sends SIGCONT and sleeps in waitid() until the child stops or dies. Only then
 * is the child's CPU clock exact, and a stopped child can neither work between formulas nor change
 * its reply. A turn is charged all that the clock advanced since the last one, for all threads.
 *
 * A watchdog thread drains the child's output and, every tick, kills it if it is past a limit.
 * Wall time leaves out what is the machine's doing: a suspension, or waiting for a busy core.
 * The child is never reaped here, so its pid cannot come to mean another process.
 */
#define _GNU_SOURCE
#include "supervisor.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { TICK_MS = 10, NS_PER_MS = 1000000, SUSPENSION_MS = 500 };

struct supervisor {
  pid_t pid;
  clockid_t cpu_clock;
  int output_fd, cancel_fd, quit_fd;
  int64_t resident_limit_bytes;
  pthread_t watchdog;
  int64_t request;

  pthread_mutex_t lock; /* guards the rest */
  bool in_turn, started;
  int killed_for; /* a turn_ending, or 0 */
  int64_t cpu_seen_ns, cpu_charged_ns, cpu_limit_ns;
  int64_t turn_start_ns, wall_limit_ns; /* the start moves on by time that is not the child's */
  int64_t looked_at_ns, cpu_at_look_ns;
  bool wanted_to_run;
  struct output output;
};

static int64_t read_clock_ns(clockid_t clock, int64_t fallback_ns) {
  struct timespec now;
  if (clock_gettime(clock, &now)) return fallback_ns;
  return now.tv_sec * (int64_t)1000000000 + now.tv_nsec;
}

static int64_t wall_now_ns(void) { return read_clock_ns(CLOCK_MONOTONIC, 0); }

static int64_t cpu_in_turn_ns(struct supervisor *self) {
  self->cpu_seen_ns = read_clock_ns(self->cpu_clock, self->cpu_seen_ns);
  return self->cpu_seen_ns - self->cpu_charged_ns;
}

static long count_threads(pid_t pid) {
  char path[64];
  struct stat folder;
  snprintf(path, sizeof path, "/proc/%d/task", pid);
  return stat(path, &folder) ? 1 : (long)folder.st_nlink - 2;
}

/* Whether a thread is running, or would be if the machine had a core for it. */
static bool wants_to_run(pid_t pid) {
  char path[320], line[128];
  snprintf(path, sizeof path, "/proc/%d/task", pid);
  DIR *threads = opendir(path);
  bool found = false;
  for (struct dirent *thread; threads && !found && (thread = readdir(threads));) {
    snprintf(path, sizeof path, "/proc/%d/task/%s/stat", pid, thread->d_name);
    FILE *file = *thread->d_name == '.' ? NULL : fopen(path, "re");
    if (!file) continue;
    line[fread(line, 1, sizeof line - 1, file)] = '\0';
    fclose(file);
    const char *name_end = strrchr(line, ')');
    found = name_end && !strncmp(name_end, ") R", 3);
  }
  if (threads) closedir(threads);
  return found;
}

static int64_t resident_bytes(pid_t pid) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/statm", pid);
  FILE *file = fopen(path, "re");
  if (!file) return 0;
  long pages;
  if (fscanf(file, "%*d %ld", &pages) != 1) pages = 0;
  fclose(file);
  return (int64_t)pages * sysconf(_SC_PAGESIZE);
}

static int broken_limit(struct supervisor *self, int64_t now_ns) {
  if (cpu_in_turn_ns(self) > self->cpu_limit_ns) return TURN_CPU_LIMIT;
  if (now_ns - self->turn_start_ns > self->wall_limit_ns) return TURN_WALL_LIMIT;
  if (count_threads(self->pid) > 1 + MAX_THREADS) return TURN_THREAD_LIMIT;
  if (self->resident_limit_bytes && resident_bytes(self->pid) > self->resident_limit_bytes)
    return TURN_RESIDENT_LIMIT;
  return 0;
}

static void kill_for(struct supervisor *self, int ending) {
  if (!ending || self->killed_for) return;
  self->killed_for = ending;
  kill(self->pid, SIGKILL);
}

/* Takes one pipeful. Returns false at the end of the output. */
static bool drain_output(struct supervisor *self) {
  char chunk[65536];
  ssize_t size = read(self->output_fd, chunk, sizeof chunk);
  struct output *output = &self->output;
  for (ssize_t i = 0; i < size; i++) {
    uint64_t place = output->total_bytes++;
    if (place < OUTPUT_KEPT_BYTES) output->head[place] = chunk[i];
    output->tail[place % OUTPUT_KEPT_BYTES] = chunk[i];
  }
  return size != 0;
}

static void check_limits(struct supervisor *self, int64_t now_ns) {
  if (!self->in_turn) return;
  int64_t gap_ns = now_ns - self->looked_at_ns, cpu_ns = cpu_in_turn_ns(self);
  int64_t idle_ns = gap_ns - (cpu_ns - self->cpu_at_look_ns);
  bool wants = idle_ns < gap_ns / 8 || wants_to_run(self->pid);
  /* So long a gap means that the runner itself was suspended. */
  bool excused = (wants && self->wanted_to_run) || gap_ns > (int64_t)SUSPENSION_MS * NS_PER_MS;
  if (excused && idle_ns > 0) self->turn_start_ns += idle_ns;
  self->looked_at_ns = now_ns;
  self->cpu_at_look_ns = cpu_ns;
  self->wanted_to_run = wants;
  kill_for(self, broken_limit(self, now_ns));
}

static void *keep_watch(void *argument) {
  struct supervisor *self = argument;
  enum { OUTPUT, CANCEL, QUIT, COUNT };
  struct pollfd watched[COUNT] = {
      {self->output_fd, POLLIN, 0}, {self->cancel_fd, POLLIN, 0}, {self->quit_fd, POLLIN, 0}};
  int64_t last_check_ns = wall_now_ns();
  while (!watched[QUIT].revents) {
    poll(watched, COUNT, TICK_MS);
    pthread_mutex_lock(&self->lock);
    if (watched[OUTPUT].revents && !drain_output(self)) watched[OUTPUT].fd = -1;
    if (watched[CANCEL].revents) {
      kill_for(self, TURN_CANCELLED);
      watched[CANCEL].fd = -1;
    }
    int64_t now_ns = wall_now_ns();
    if (now_ns - last_check_ns >= TICK_MS * NS_PER_MS) {
      check_limits(self, now_ns);
      last_check_ns = now_ns;
    }
    pthread_mutex_unlock(&self->lock);
  }
  return NULL;
}

static int start_watchdog(struct supervisor *self) {
  sigset_t all, before; /* Ctrl-C must reach a thread that acts on it. */
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  int error = pthread_create(&self->watchdog, NULL, keep_watch, self);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return error;
}

struct supervisor *supervisor_open(int pid, int output_fd, int cancel_fd,
                                   int64_t resident_limit_bytes) {
  struct supervisor *self = malloc(sizeof *self);
  if (!self) return NULL;
  *self = (struct supervisor){.pid = pid,
                              .output_fd = output_fd,
                              .cancel_fd = cancel_fd,
                              .quit_fd = eventfd(0, EFD_CLOEXEC),
                              .resident_limit_bytes = resident_limit_bytes,
                              .lock = PTHREAD_MUTEX_INITIALIZER};
  int error = self->quit_fd < 0 || fcntl(output_fd, F_SETFL, O_NONBLOCK) ? errno : 0;
  if (!error) error = clock_getcpuclockid(pid, &self->cpu_clock);
  if (!error) error = start_watchdog(self);
  if (!error) return self;
  close(self->quit_fd);
  free(self);
  errno = error;
  return NULL;
}

void supervisor_begin_turn(struct supervisor *self, int64_t request, int64_t cpu_limit_ns,
                           int64_t wall_limit_ns) {
  pthread_mutex_lock(&self->lock);
  self->request = request;
  self->cpu_limit_ns = cpu_limit_ns;
  self->wall_limit_ns = wall_limit_ns;
  self->looked_at_ns = self->turn_start_ns = wall_now_ns();
  self->cpu_at_look_ns = 0;
  self->wanted_to_run = true;
  self->in_turn = true;
  bool stopped = self->started;
  self->started = true;
  pthread_mutex_unlock(&self->lock);
  if (stopped) kill(self->pid, SIGCONT);
}

/* A child that stopped with no reply was stopped from outside. A batch system stops us next, and
 * later continues both. If it does not, we continue the child. */
static void sit_out_suspension(struct supervisor *self) {
  for (int tick = 0; tick < SUSPENSION_MS / TICK_MS; tick++) {
    siginfo_t child = {0};
    waitid(P_PID, (id_t)self->pid, &child, WSTOPPED | WNOHANG | WNOWAIT);
    if (!child.si_pid) return;
    usleep(TICK_MS * 1000);
  }
  kill(self->pid, SIGCONT);
}

int supervisor_end_turn(struct supervisor *self, const struct exchange *exchange,
                        struct turn *turn) {
  siginfo_t child;
  for (;;) {
    if (waitid(P_PID, (id_t)self->pid, &child, WSTOPPED | WEXITED | WNOWAIT)) return errno;
    if (child.si_code != CLD_STOPPED || exchange->reply == self->request) break;
    sit_out_suspension(self);
  }
  pthread_mutex_lock(&self->lock);
  self->in_turn = false;
  turn->cpu_ns = cpu_in_turn_ns(self);
  self->cpu_charged_ns = self->cpu_seen_ns;
  turn->wall_ns = wall_now_ns() - self->turn_start_ns;
  turn->status = child.si_status;
  drain_output(self);
  turn->printed_bytes = self->output.total_bytes;
  if (self->killed_for)
    turn->ending = self->killed_for;
  else if (turn->cpu_ns > self->cpu_limit_ns) /* it finished between two ticks, too late */
    turn->ending = TURN_CPU_LIMIT;
  else if (child.si_code == CLD_STOPPED)
    turn->ending = TURN_STOPPED;
  else
    turn->ending = child.si_code == CLD_EXITED ? TURN_EXITED : TURN_SIGNALLED;
  pthread_mutex_unlock(&self->lock);
  return 0;
}

void supervisor_copy_output(struct supervisor *self, struct output *output) {
  pthread_mutex_lock(&self->lock);
  *output = self->output;
  pthread_mutex_unlock(&self->lock);
}

void supervisor_close(struct supervisor *self) {
  kill(self->pid, SIGKILL);
  eventfd_write(self->quit_fd, 1);
  pthread_join(self->watchdog, NULL);
  close(self->quit_fd);
  free(self);
}

int supervisor_new_exchange(void) { return (int)syscall(SYS_memfd_create, "contest-exchange", 1); }
