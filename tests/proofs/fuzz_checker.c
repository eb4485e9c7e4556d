/* fuzz_checker ROUNDS: mutates the bytes of proofs in every format, and checks them in this
 * process. Also lies to the ledger. Aborts if a satisfiable formula is refuted. Prints how many
 * proofs were verified and how many were not. */
#define _GNU_SOURCE
#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "checker/check.h"
#include "checker/ledger.h"

enum { LONGEST = 2048, CLAUSES = 8, PADDING = 301 };

/* 'd' stands for itself, and ';' ends a step. */
static const char *const SEEDS[] = {
    "1 2 0;d 1 2 3 0;4 -1 -2 0;-4 1 0;2 -4 0;1 0;d 1 2 0;-4 3 0;4 0;0;",
    "1 2 3 0;1 2 0;1 -2 0;1 0;d 1 0;-1 2 0;-1 -2 0;-1 0;0;",
    "9 1 2 0 1 2 0;9 d 1 2 0;10 4 -1 0 0;11 -4 1 0 -10 0;12 1 0 9 3 4 0;13 2 0 12 5 6 0;"
    "14 0 12 13 7 8 0;",
};
static const char *const PIECES[] = {"0",
                                     " 0\n",
                                     "-",
                                     " ",
                                     "\r\n",
                                     "d ",
                                     "c ",
                                     "a",
                                     "\1",
                                     "\200",
                                     "%RUPD32",
                                     "2147483647",
                                     "9999999999999999999"};

#define COUNT(array) (sizeof array / sizeof *array)

struct bytes {
  size_t count;
  char items[LONGEST];
};

static uint32_t below(uint64_t *state, size_t limit) { return scramble(++*state) % limit; }

static void insert(struct bytes *bytes, size_t at, const char *piece, size_t count) {
  if (bytes->count + count > LONGEST) return;
  memmove(bytes->items + at + count, bytes->items + at, bytes->count - at);
  memcpy(bytes->items + at, piece, count);
  bytes->count += count;
}

static struct bytes encode(const char *seed, bool binary) {
  struct bytes bytes = {0};
  if (!binary) {
    for (; *seed; seed++) bytes.items[bytes.count++] = *seed == ';' ? '\n' : *seed;
    return bytes;
  }
  for (char *end; *seed; seed++) {
    bool deletes = strcspn(seed, "d") < strcspn(seed, ";");
    if (deletes) seed = strchr(seed, 'd') + 1;
    bytes.items[bytes.count++] = deletes ? 'd' : 'a';
    for (; *seed != ';'; seed = end) {
      long number = strtol(seed, &end, 10);
      bytes.items[bytes.count++] = (char)(2 * labs(number) + (number < 0));
    }
  }
  return bytes;
}

static void mutate(struct bytes *bytes, uint64_t *state) {
  if (!bytes->count) return;
  struct bytes old = *bytes;
  size_t at = below(state, old.count), from = below(state, old.count);
  const char *piece = PIECES[below(state, COUNT(PIECES))];
  switch (below(state, 8)) {
    case 0:
      bytes->count = at;
      break;
    case 1:
      insert(bytes, at, piece, strlen(piece));
      break;
    case 2:
      insert(bytes, at, old.items + from, below(state, old.count - from));
      break;
    case 3:
      memmove(bytes->items + at, old.items + at + 1, --bytes->count - at);
      break;
    case 4:
      bytes->items[at] ^= (char)(1 << below(state, 8));
      break;
    default:
      bytes->items[at] = old.items[from];
  }
}

static struct file file_of(const struct bytes *bytes) {
  struct file file = {.descriptor = memfd_create("fuzz", 0), .size = bytes->count};
  ssize_t written = write(file.descriptor, bytes->items, bytes->count);
  assert(written == (ssize_t)bytes->count);
  return file;
}

/* All eight clauses of three variables, but for `missing`. Padding leads to watch lists. */
static struct formula cube(int missing, bool padded) {
  struct bytes text = {0};
  char *end = stpcpy(text.items, "p cnf 3 8\n");
  for (int i = 0; i < CLAUSES; i++)
    end += i == missing
               ? sprintf(end, "1 -1 0\n")
               : sprintf(end, "%d %d %d 0\n", i & 4 ? -1 : 1, i & 2 ? -2 : 2, i & 1 ? -3 : 3);
  text.count = (size_t)(end - text.items);
  struct file file = file_of(&text);
  struct formula formula;
  bool clean = formula_read(&formula, &file, 8);
  assert(clean);
  close(file.descriptor);
  for (uint32_t i = 0; padded && i < PADDING; i++) PUSH(formula.names, 1000000 + i);
  return formula;
}

static bool verifies(struct formula *formula, struct file *proof, struct writer *writer) {
  struct verdict verdict;
  check_proof(formula, proof, writer, &verdict);
  for (const char *c = verdict.reason; *c; c++) assert(*c >= ' ' && *c <= '~');
  return verdict.status == VERIFIED;
}

static bool check_mutant(uint64_t *state) {
  struct bytes bytes = encode(SEEDS[below(state, COUNT(SEEDS))], below(state, 2));
  for (uint32_t left = below(state, 4); left; left--) mutate(&bytes, state);
  int missing = (int)below(state, 3 * CLAUSES);
  struct formula formula = cube(missing, !below(state, 4));
  struct file proof = file_of(&bytes), lrat = file_of(&(struct bytes){0});
  struct writer writer = {.descriptor = lrat.descriptor, .formula = &formula};
  bool verified = verifies(&formula, &proof, &writer);
  lrat.size = (uint64_t)lseek(lrat.descriptor, 0, SEEK_END);
  assert(!verified || missing >= CLAUSES);
  assert(verified == verifies(&formula, &lrat, NULL));
  close(proof.descriptor);
  close(lrat.descriptor);
  formula_free(&formula);
  return verified;
}

/* Short lemmas and random hints, so that circles and lemmas that cite themselves are common. */
static void lie_to_ledger(uint64_t *state) {
  enum { LEMMAS = 3 };
  struct formula formula = cube((int)below(state, CLAUSES), false);
  struct ledger ledger = ledger_open(&formula, CLAUSES + 1);
  hint_array hints = {0};
  for (int step = 0; step < 4; step++) {
    hints.count = 0;
    for (uint32_t left = below(state, 4); left; left--) {
      literal lemma[] = {2 + below(state, 6), 2 + below(state, 6)};
      uint32_t id =
          below(state, 2) ? CLAUSES + 1 + below(state, LEMMAS) : below(state, CLAUSES + 1);
      ledger_enter(&ledger, id, (struct literals){lemma, below(state, 3)});
      PUSH(hints, below(state, 4) ? (int32_t)id : -(int32_t)id);
    }
    ledger_settle(&ledger, CLAUSES + below(state, LEMMAS + 1), below(state, 8), &hints);
    assert(!ledger_refutes_formula(&ledger));
  }
  free(hints.items);
  core_free(&ledger.core);
  formula_free(&formula);
}

int main(int count, char **arguments) {
  assert(count == 2);
  uint64_t state = 0;
  long outcomes[2] = {0};
  for (long left = atol(arguments[1]); left > 0; left--) {
    outcomes[check_mutant(&state)]++;
    lie_to_ledger(&state);
  }
  printf("%ld %ld\n", outcomes[true], outcomes[false]);
}
