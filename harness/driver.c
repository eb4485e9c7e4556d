/* usage: driver EXCHANGE_FD MEMORY_BYTES confined|unconfined ENTRANT.so [READABLE_PATH]...
 *
 * The process that hosts one entrant. It starts with an empty environment, standard input at its
 * end, and both outputs on a pipe to the supervisor. It runs in turns, and ends each by stopping
 * itself with SIGSTOP:
 *
 *   1. Confine itself. No entrant code has been loaded, so a failure here is the runner's.
 *   2. Load the entrant, which runs its constructors, and call init_sat().
 *   3. And from then on: call sat() on the formula in the exchange, and collect the model.
 *      A proof goes to a file that it inherits open for appending, and can never read.
 *
 * The entrant is a shared object that binds to its own names first and adds none to ours, so it
 * may define `read`, `main` or `clock_gettime`. From turn 2 this process is not trusted.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "confine.h"
#include "exchange.h"
#include "last_words.h"
#include "leaks.h"
#include "require.h"

enum { DEFAULT_MAX_VARIABLES = 1000, THREAD_STACK_BYTES = 16 << 20, MAX_OPEN_FILES = 64 };

struct entrant {
  void (*init)(void);
  int (*solve)(char *);
  int (*value)(int);
  long (*steps)(void);
  int (*max_variables)(void);
  int (*gave_up)(void);
  void (*proof)(FILE *);
};

/* The entrant gets a descriptor of its own, because it may close the stream. */
struct proof_stream {
  int file_fd, stream_fd;
  FILE *stream;
};

static struct exchange *map_exchange(int fd, size_t *bytes) {
  struct stat status;
  require(!fstat(fd, &status), "find the exchange");
  *bytes = (size_t)status.st_size;
  void *memory = mmap(NULL, *bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, fd, 0);
  require(memory != MAP_FAILED, "map the exchange");
  close(fd);
  return memory;
}

static void prepare_libc(void) {
  /* With buffers of their own, the streams need no system call but read() and write(). */
  static char input_buffer[BUFSIZ], output_buffer[BUFSIZ];
  setvbuf(stdin, input_buffer, _IOFBF, sizeof input_buffer);
  setvbuf(stdout, output_buffer, _IOFBF, sizeof output_buffer);
  /* By default each thread reserves the whole stack limit and an arena, out of the memory limit. */
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES);
  pthread_setattr_default_np(&attributes);
  mallopt(M_ARENA_MAX, 1);
  /* A batch system sends these to every process of a job. The runner deals with them. */
  signal(SIGTERM, SIG_IGN);
  signal(SIGINT, SIG_IGN);
  signal(SIGHUP, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN); /* a proof that is too long is no crash */
}

static void confine(char **readable_paths) {
  int rules = landlock_new_rules();
  require(rules >= 0, "use Landlock");
  for (; *readable_paths; readable_paths++)
    require(!landlock_allow(rules, *readable_paths, MAY_READ), "add a Landlock rule");
  if (SANITIZED) require(!landlock_allow(rules, "/proc/self/maps", MAY_READ), "allow the maps");
  require(!drop_privileges(), "drop privileges");
  require(!landlock_enforce(rules), "enforce the Landlock rules");
  require(!seccomp_confine_entrant(), "install the seccomp filter");
}

/* C++ gets a caller of ours for each function; see contest/building/entry_points.py. */
static void *find(void *library, const char *name) {
  char caller[64];
  snprintf(caller, sizeof caller, "contest_%s", name);
  void *function = dlsym(library, caller);
  return function ? function : dlsym(library, name);
}

static struct entrant load(const char *path) {
  void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (!library) exit_saying(SAID_LOAD_FAILED, 0, dlerror());
  struct entrant entrant = {
      .init = find(library, "init_sat"),
      .solve = find(library, "sat"),
      .value = find(library, "sat_value"),
      .steps = find(library, "sat_steps"),
      .max_variables = find(library, "sat_max_variables"),
      .gave_up = find(library, "sat_gave_up"),
      .proof = find(library, "sat_proof"),
  };
  if (!entrant.init || !entrant.solve) exit_saying(SAID_LOAD_FAILED, 0, "sat() cannot be found");
  return entrant;
}

static void initialise(const struct entrant *entrant, struct exchange *exchange) {
  entrant->init();
  exchange->max_variables =
      entrant->max_variables ? entrant->max_variables() : DEFAULT_MAX_VARIABLES;
  exchange->offers_model = entrant->value != NULL;
  exchange->counts_steps = entrant->steps != NULL;
  exchange->may_give_up = entrant->gave_up != NULL;
  exchange->writes_proofs = entrant->proof != NULL;
}

static FILE *open_proof(struct proof_stream *proof) {
  static char buffer[1 << 16];
  if (proof->stream) return proof->stream;
  proof->stream_fd = dup(proof->file_fd);
  proof->stream = fdopen(proof->stream_fd, "a");
  require(proof->stream, "open the stream for the proof");
  setvbuf(proof->stream, buffer, _IOFBF, sizeof buffer);
  return proof->stream;
}

static void flush_proof(struct proof_stream *proof) {
  if (fcntl(proof->stream_fd, F_GETFL) < 0) {
    proof->stream = NULL;
    return;
  }
  fflush_unlocked(proof->stream);
  clearerr_unlocked(proof->stream);
}

static void answer(const struct entrant *entrant, struct exchange *exchange,
                   struct proof_stream *proof) {
  char *formula = (char *)exchange + exchange->text_offset;
  /* A block of the exact size lets the sanitizer see a step past either end. */
  if (SANITIZED) formula = strdup(formula);
  if (exchange->leak_hunt == WATCH_THIS_CALL) watch_allocations(true);
  if (proof->file_fd && entrant->proof) entrant->proof(open_proof(proof));
  exchange->satisfiable = entrant->solve(formula);
  if (proof->stream) flush_proof(proof);
  exchange->gave_up = !exchange->satisfiable && entrant->gave_up && entrant->gave_up();
  if (entrant->steps) exchange->steps = entrant->steps();
  if (exchange->satisfiable && entrant->value) {
    int8_t *model = (int8_t *)exchange + EXCHANGE_MODEL_OFFSET;
    for (int variable = 1; variable <= exchange->variables; variable++) {
      int value = entrant->value(variable);
      model[variable] = (int8_t)((value > 0) - (value < 0));
    }
  }
  if (SANITIZED) free(formula);
  if (exchange->leak_hunt == WATCH_THIS_CALL) watch_allocations(false);
  if (exchange->leak_hunt == DESCRIBE_AFTER_THIS_CALL) describe_what_leaked();
}

static void end_turn(struct exchange *exchange, pid_t self) {
  int64_t request = exchange->request;
  fflush_unlocked(stdout);
  exchange->reply = request;
  /* A batch system may continue us before there is a new request. */
  do syscall(SYS_kill, self, SIGSTOP, REPLY_MARK);
  while (exchange->request == request);
}

int main(int count, char **arguments) {
  if (count < 5) return EXIT_FAILURE;
  pid_t self = getpid();
  size_t exchange_bytes;
  struct exchange *exchange = map_exchange(atoi(arguments[1]), &exchange_bytes);
  prepare_libc();
  arrange_last_words(exchange);
  /* A core pattern that is a pipe would ignore the size limit. */
  require(!prctl(PR_SET_DUMPABLE, 0), "turn off core dumps");
  /* A sanitizer reserves terabytes; there the supervisor watches resident memory instead. */
  if (!SANITIZED)
    require_limit(RLIMIT_AS, strtoull(arguments[2], NULL, 10) + exchange_bytes,
                  "set the memory limit (compare `ulimit -Hv` with limits.memory)");
  require_limit(RLIMIT_NOFILE, MAX_OPEN_FILES, "limit open files");
  struct proof_stream proof = {.file_fd = (int)exchange->proof_fd};
  if (proof.file_fd) require_limit(RLIMIT_FSIZE, exchange->proof_bytes, "limit the proof's size");
  if (strcmp(arguments[3], "unconfined")) confine(arguments + 4);
  end_turn(exchange, self);

  const struct entrant entrant = load(arguments[4]);
  initialise(&entrant, exchange);
  for (;;) {
    end_turn(exchange, self);
    answer(&entrant, exchange, &proof);
  }
}
