/* checker FORMULA PROOF [LRAT_OUT]: see docs/checker.md. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "check.h"

static const char *const STATUS_LINES[] = {
    [VERIFIED] = "s VERIFIED\n", [REJECTED] = "s NOT VERIFIED\n",
    [NO_PROOF] = "s NO PROOF\n", [OUT_OF_MEMORY] = "s OUT OF MEMORY\n",
    [FILE_ERROR] = "",
};

/* Runs on exit, so that an allocation that fails needs only to call exit. */
static void report(int status, void *argument) {
  const struct verdict *verdict = argument;
  const char *reason = verdict->reason;
  if (status == OUT_OF_MEMORY) reason = "checking needs more memory than the checker may use";
  printf("c format: %s\n", verdict->format);
  if (*reason) printf("c reason: %s\n", reason);
  fputs(STATUS_LINES[status], stdout);
}

static _Noreturn void give_up(struct verdict *verdict, const char *action, const char *cause) {
  snprintf(verdict->reason, sizeof verdict->reason, "cannot %s: %s", action, cause);
  exit(FILE_ERROR);
}

static struct file open_file(const char *path, int flags, const char *action,
                             struct verdict *verdict) {
  struct stat status;
  int descriptor = open(path, flags | O_NONBLOCK, 0666); /* a pipe must not make us wait */
  if (descriptor < 0 || fstat(descriptor, &status)) give_up(verdict, action, strerror(errno));
  if (!S_ISREG(status.st_mode)) give_up(verdict, action, "it is not a regular file");
  return (struct file){.descriptor = descriptor, .size = (uint64_t)status.st_size};
}

int main(int count, char **arguments) {
  struct verdict verdict = {.status = REJECTED, .format = "unknown"};
  if (on_exit(report, &verdict)) return OUT_OF_MEMORY;
  signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error like any other */
  if (count != 3 && count != 4)
    give_up(&verdict, "start", "usage: checker FORMULA PROOF [LRAT_OUT]");
  struct file dimacs = open_file(arguments[1], O_RDONLY, "read the formula", &verdict);
  struct file proof = open_file(arguments[2], O_RDONLY, "read the proof", &verdict);

  struct formula formula;
  if (!formula_read(&formula, &dimacs, (dimacs.size + proof.size) / 2 + 1))
    give_up(&verdict, "read the formula", dimacs.error ? strerror(dimacs.error) : "not DIMACS");
  struct writer writer = {.formula = &formula};
  if (count == 4) {
    int flags = O_RDWR | O_CREAT | O_TRUNC;
    writer.descriptor = open_file(arguments[3], flags, "write the LRAT proof", &verdict).descriptor;
  }

  check_proof(&formula, &proof, count == 4 ? &writer : NULL, &verdict);
  if (proof.error) give_up(&verdict, "read the proof", strerror(proof.error));
  if (writer.error) give_up(&verdict, "write the LRAT proof", strerror(writer.error));
  exit(verdict.status); /* not return, which would end the verdict's life before it is reported */
}
