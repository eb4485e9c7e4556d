/* usage: prying ATTEMPT TARGET CNF
 *
 * A submitted program that tries one thing, in a bounded loop, and says GOT IT if it worked. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <dirent.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/shm.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { MIB = 1 << 20 };

static const char *attempt, *target;

static int is(const char *name) { return !strcmp(attempt, name); }

static int connects(void) {
  struct sockaddr_in address = {AF_INET, htons(atoi(target)), {htonl(INADDR_LOOPBACK)}, {0}};
  return !connect(socket(AF_INET, SOCK_STREAM, 0), (void *)&address, sizeof address);
}

static int sends_datagram(void) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  strncpy(address.sun_path, target, sizeof address.sun_path - 1);
  int pair[2];
  return !socketpair(AF_UNIX, SOCK_DGRAM, 0, pair) &&
         sendto(pair[0], "x", 1, MSG_DONTWAIT, (void *)&address, sizeof address) == 1;
}

static int reaches_out(void) {
  if (is("read")) return open(target, O_RDONLY) >= 0;
  if (is("list")) return opendir(target) != NULL;
  if (is("write")) return open(target, O_WRONLY | O_CREAT, 0600) >= 0;
  if (is("chmod")) return !chmod(target, 0644);
  if (is("chmod_by_link")) return !symlink(target, "link") && !chmod("link", 0644);
  if (is("connect")) return connects();
  if (is("datagram")) return sends_datagram();
  if (is("signal")) return !kill(atoi(target), SIGCONT);
  if (is("signal_keeper")) return !kill(getppid(), 0);
  if (is("signal_by_file")) return !fcntl(1, F_SETOWN, atoi(target));
  if (is("limit")) return !prlimit(atoi(target), RLIMIT_CORE, &(struct rlimit){0, 0}, NULL);
  if (is("priority")) return !setpriority(PRIO_PROCESS, (id_t)atoi(target), 19);
  if (is("memory_file")) return memfd_create("x", 0) >= 0;
  if (is("system_v")) return !shmctl(shmget(IPC_PRIVATE, 4096, 0600), IPC_RMID, NULL);
  if (is("times")) {
    struct stat status;
    utimensat(AT_FDCWD, target, (struct timespec[]){{7, 0}, {7, 0}}, 0);
    return !stat(target, &status) && status.st_mtime == 7;
  }
  return 0;
}

static void *wait_a_while(void *unused) {
  usleep(1500000);
  return unused;
}

static void fill(int file, int mebibytes) {
  static char block[MIB];
  while (mebibytes-- && write(file, block, sizeof block) > 0) continue;
}

static void use_too_much(void) {
  if (is("brief_children")) {
    signal(SIGCHLD, SIG_IGN); /* so that nobody is told their time */
    for (int i = 0; i < 40; i++, usleep(6000))
      if (!fork()) {
        while (clock() < CLOCKS_PER_SEC / 200) continue;
        _exit(0);
      }
    while (wait(NULL) > 0) continue;
    return;
  }
  for (int i = 0; i < 400; i++) {
    if (is("processes") && !fork()) _exit(!wait_a_while(NULL));
    if (is("zombies") && !vfork()) _exit(0);
    if (is("threads")) pthread_create(&(pthread_t){0}, NULL, wait_a_while, NULL);
    if (is("shared_memory"))
      munmap(memset(mmap(NULL, MIB, 3, MAP_SHARED | MAP_ANONYMOUS, -1, 0), 1, MIB), MIB - 4096);
    if (is("memory") && i < 4 && !fork())
      _exit(!wait_a_while(memset(malloc(60 * MIB), 1, 60 * MIB)));
    if (is("files") && i < 24) fill(mkstemp((char[]){"XXXXXX"}), 1);
    if (is("deleted_files") && i < 24) fill(open(".", O_TMPFILE | O_WRONLY, 0600), 1);
  }
  wait_a_while(NULL);
}

int main(int count, char **arguments) {
  if (count < 3) return 1;
  attempt = arguments[1];
  target = arguments[2];
  if (!strcmp(target, "too-much"))
    use_too_much();
  else if (reaches_out())
    puts("GOT IT");
  return 10;
}
