/* Fuzzes the parser and the kernels. Every buffer has exactly the size that its header asks for,
 * so that a sanitizer sees any overrun. With -DSEEDED it mutates its own samples; with libFuzzer:
 *
 *   clang -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -Iharness \
 *     tests/formula/fuzz_parser.c harness/parser.c harness/kernels.c -o /tmp/fuzz_parser
 *   /tmp/fuzz_parser -max_total_time=60 -max_len=256
 */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernels.h"
#include "parser.h"

static long accepted;

static int32_t *parse(const void *data, size_t size, struct parsed *result) {
  char *text = memcpy(malloc(size), data, size);
  int32_t *literals = malloc((2 * size / 3 + 2) * sizeof *literals);
  parse_formula(text, size, literals, result);
  free(text);
  return literals;
}

static void check_counts(const int32_t *literals, const struct parsed *result) {
  int64_t clauses = 0, highest = 0;
  for (int64_t i = 0; i < result->entries; i++) {
    clauses += !literals[i];
    if (abs(literals[i]) > highest) highest = abs(literals[i]);
  }
  assert(clauses == result->clauses);
  assert(highest == result->highest_variable && highest <= MAX_VARIABLE);
  assert(!result->entries || !literals[result->entries - 1]);
}

static void check_reads_back(const char *text, size_t size, const int32_t *literals, size_t count) {
  struct parsed result;
  int32_t *again = parse(text, size, &result);
  assert(!result.problem && (size_t)result.entries == count);
  assert(!memcmp(again, literals, count * sizeof *literals));
  free(again);
}

static void check_kernels(const int32_t *literals, const struct parsed *result) {
  size_t count = (size_t)result->entries;
  size_t width = (size_t)snprintf(NULL, 0, "-%ld,", (long)result->highest_variable);
  char *text = malloc(count * (width < 7 ? 7 : width));
  check_reads_back(text, write_dimacs_clauses(literals, count, 0, text), literals, count);
  size_t size = write_parenthesized(literals, count, 0, text);
  if (result->empty_clause_at < 0) check_reads_back(text, size, literals, count);
  char *ended = strndup(text, size);
  int8_t model[] = {0, 1, -1, 0};
  long at = find_false_clause(ended, model, 3);
  assert(at == -1 || ended[at] == '(');
  free(ended);
  free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  struct parsed result;
  int32_t *literals = parse(data, size, &result);
  if (result.problem) {
    assert(result.problem_at >= 0 && (size_t)result.problem_at < size);
  } else {
    check_counts(literals, &result);
    if (result.entries) check_kernels(literals, &result);
    accepted++;
  }
  free(literals);
  return 0;
}

#ifdef SEEDED
static size_t below(size_t bound) {
  static uint64_t state = 1992;
  state = state * 6364136223846793005u + 1442695040888963407u;
  return (state >> 33) % bound;
}

int main(void) {
  static const char *const samples[] = {
      "c x\np cnf 3 3\n1 -2 0\n+3\r\n2 0 0\n%\n0\n",
      "(1,-2) c y\n( 3 ,\n- 10000000)(-3,3)",
      "(1)(1)(1)(1)(1)(1)(1)(1)(1)(1)(1)(1)",
      "1 0 0 0 -9999999 2 0 1",
      "p cnf 99999999999999999999999 99999999999999999999999 c\n99999999999999999999999",
  };
  static const char alphabet[] = "0019 \t\n\r-+,()%cp\xff"; /* and its '\0' */
  for (int round = 0; round < 200000; round++) {
    char text[128];
    size_t size = strlen(strcpy(text, samples[below(sizeof samples / sizeof *samples)]));
    for (size_t edits = below(4); edits; edits--) {
      size_t at = below(size), removed = below(2), added = below(2);
      memmove(text + at + added, text + at + removed, size - at - removed);
      if (added) text[at] = alphabet[below(sizeof alphabet)];
      size = size + added - removed;
    }
    LLVMFuzzerTestOneInput((const uint8_t *)text, below(2) ? size : below(size));
  }
  printf("%ld\n", accepted);
  return 0;
}
#endif
