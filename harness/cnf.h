/* An optional parser for the string that sat() is given. It is compiled into the entrant, and its
 * time is charged. It works from C89 on, and in C++.
 *
 *   struct cnf cnf = cnf_parse(formula, CNF_TIDY);
 *   for (int c = 0; c < cnf.clauses; c++)
 *     for (int *literal = cnf_clause(&cnf, c); *literal; literal++) ...
 *   cnf_free(&cnf);
 *
 * It aborts if memory runs out, or if the text is no formula.
 */
#ifndef CNF_H
#define CNF_H

enum cnf_option {
  CNF_AS_GIVEN,
  CNF_TIDY /* drops repeated literals, and clauses that hold both x and -x; none may be left */
};

struct cnf {
  int variables; /* the highest in the text, also in a dropped clause */
  int clauses;
  int size;      /* of `literals` */
  int *literals; /* clause after clause, each ended by 0; -3 is "not variable 3" */
  int *starts;   /* where each clause begins in `literals`, and then `size` */
};

/* ---- Internals. The functions for entrants follow them. ---- */

typedef __SIZE_TYPE__ cnf_size;

/* A system header would claim names that old solvers use, such as getline, and would settle the
 * feature macros before the entrant has. So libc's functions get names of our own. */
#ifdef __linux__
typedef struct _IO_FILE cnf_stream; /* FILE, in glibc and in musl */
extern cnf_stream *cnf_stderr __asm__("stderr");
extern cnf_stream *cnf_fmemopen(void *, cnf_size, const char *) __asm__("fmemopen");
extern cnf_size cnf_fwrite(const void *, cnf_size, cnf_size, cnf_stream *) __asm__("fwrite");
extern int cnf_fseek(cnf_stream *, long, int) __asm__("fseek");
#else
#include <stdio.h>
typedef FILE cnf_stream;
#define cnf_stderr stderr
#define cnf_fmemopen fmemopen
#define cnf_fwrite fwrite
#define cnf_fseek fseek
#endif

#define CNF_FUNCTION static __inline__ __attribute__((__unused__))

CNF_FUNCTION void cnf_require(int holds, const char *complaint) {
  if (holds) return;
  cnf_fwrite(complaint, 1, __builtin_strlen(complaint), cnf_stderr);
  __builtin_abort();
}

CNF_FUNCTION void *cnf_allocate(cnf_size count, cnf_size size) {
  void *memory = __builtin_malloc((count + 1) * size);
  cnf_require(!!memory, "cnf.h: out of memory\n");
  return memory;
}

/* Reads the literal at `text`, and returns what follows it. */
CNF_FUNCTION const char *cnf_read_literal(const char *text, int *literal, int *highest) {
  int negative = *text == '-';
  const char *digits = text + negative;
  __UINT64_TYPE__ number = 0;
  for (text = digits; *text >= '0' && *text <= '9'; text++) {
    number = 10 * number + (unsigned)(*text - '0');
  }
  cnf_require(text - digits < 20 && number >= 1 && number <= __INT_MAX__,
              "cnf.h: expected a variable from 1 to 2147483647\n");
  if ((int)number > *highest) *highest = (int)number;
  *literal = (int)number * (1 - 2 * negative);
  return text;
}

CNF_FUNCTION void cnf_read_clauses(struct cnf *cnf, const char *text) {
  int size = 0, highest = 0;
  cnf->starts[0] = 0;
  while (*text == '(') {
    do {
      text = cnf_read_literal(text + 1, &cnf->literals[size++], &highest);
    } while (*text == ',');
    cnf_require(*text++ == ')', "cnf.h: expected ',' or ')' after a literal\n");
    cnf->literals[size++] = 0;
    cnf->starts[++cnf->clauses] = size;
  }
  while (*text == '\n' || *text == '\r') text++; /* as in a formula's file */
  cnf_require(!*text, "cnf.h: expected '(' or the end of the formula\n");
  cnf->size = size;
  cnf->variables = highest;
}

/* An entry of a hash table of one clause's literals. Those of earlier clauses count as empty. */
typedef struct {
  int clause, literal;
} cnf_slot;

CNF_FUNCTION cnf_slot *cnf_find_variable(cnf_slot *table, int bits, int clause, int literal) {
  unsigned at = (unsigned)__builtin_abs(literal) * 0x9e3779b1u >> (32 - bits);
  while (table[at].clause == clause && __builtin_abs(table[at].literal) != __builtin_abs(literal)) {
    at = (at + 1) & ((1u << bits) - 1);
  }
  return &table[at];
}

/* Copies a clause without its repeats; returns its new size, or 0 for a tautology. */
CNF_FUNCTION int cnf_copy_tidy(int *to, const int *from, int clause, cnf_slot *table, int bits) {
  int length = 0;
  for (; *from; from++) {
    cnf_slot *slot = cnf_find_variable(table, bits, clause, *from);
    if (slot->clause != clause) {
      slot->clause = clause;
      slot->literal = *from;
      to[length++] = *from;
    } else if (slot->literal != *from) {
      return 0;
    }
  }
  to[length] = 0;
  return length + 1;
}

/* A table by variable would be simpler, but its size would not be linear in the text. */
CNF_FUNCTION void cnf_tidy(struct cnf *cnf) {
  int clause, kept = 0, size = 0, bits = 10;
  cnf_slot *table;
  for (clause = 0; clause < cnf->clauses; clause++) {
    while (bits < 31 && 1 << (bits - 2) < cnf->starts[clause + 1] - cnf->starts[clause]) bits++;
  }
  table = (cnf_slot *)cnf_allocate((cnf_size)1 << bits, sizeof *table);
  __builtin_memset(table, -1, sizeof *table << bits);
  for (clause = 0; clause < cnf->clauses; clause++) {
    const int *from = cnf->literals + cnf->starts[clause];
    int copied = cnf_copy_tidy(cnf->literals + size, from, clause, table, bits);
    if (copied) cnf->starts[kept++] = size;
    size += copied;
  }
  cnf->starts[kept] = size;
  cnf->clauses = kept;
  cnf->size = size;
  __builtin_free(table);
}

/* Writes a number and then `after`, and returns the end. */
CNF_FUNCTION char *cnf_print(char *to, int number, char after) {
  char digits[10];
  int count = 0;
  int rest = __builtin_abs(number);
  *to = '-';
  to += number < 0;
  do {
    digits[count++] = (char)('0' + rest % 10);
    rest /= 10;
  } while (rest);
  while (count) *to++ = digits[--count];
  *to = after;
  return to + 1;
}

CNF_FUNCTION void cnf_write_dimacs(const struct cnf *cnf, cnf_stream *stream) {
  char chunk[4096] = "p cnf ";
  char *to = chunk + __builtin_strlen(chunk);
  int at;
  to = cnf_print(to, cnf->variables, ' ');
  to = cnf_print(to, cnf->clauses, '\n');
  for (at = 0; at < cnf->size; at++) {
    to = cnf_print(to, cnf->literals[at], cnf->literals[at] ? ' ' : '\n');
    if (to + sizeof "-2147483647 " < chunk + sizeof chunk) continue;
    cnf_fwrite(chunk, 1, (cnf_size)(to - chunk), stream);
    to = chunk;
  }
  cnf_fwrite(chunk, 1, (cnf_size)(to - chunk), stream);
}

/* ---- For entrants ---- */

/* Clauses and literals keep their order. The text is not changed. */
CNF_FUNCTION struct cnf cnf_parse(const char *text, enum cnf_option option) {
  cnf_size size = __builtin_strlen(text);
  cnf_size clauses = 0;
  cnf_size commas = 0;
  cnf_size at;
  struct cnf cnf;
  for (at = 0; at < size; at++) {
    clauses += text[at] == '(';
    commas += text[at] == ',';
  }
  cnf_require(commas + 2 * clauses <= __INT_MAX__, "cnf.h: the formula has too many literals\n");
  __builtin_memset(&cnf, 0, sizeof cnf);
  cnf.literals = (int *)cnf_allocate(commas + 2 * clauses, sizeof *cnf.literals);
  cnf.starts = (int *)cnf_allocate(clauses, sizeof *cnf.starts);
  cnf_read_clauses(&cnf, text);
  if (option == CNF_TIDY) cnf_tidy(&cnf);
  return cnf;
}

/* Leaves an empty formula, which may be freed again. */
CNF_FUNCTION void cnf_free(struct cnf *cnf) {
  __builtin_free(cnf->literals);
  __builtin_free(cnf->starts);
  __builtin_memset(cnf, 0, sizeof *cnf);
}

CNF_FUNCTION int *cnf_clause(const struct cnf *cnf, int clause) {
  return cnf->literals + cnf->starts[clause];
}

CNF_FUNCTION int cnf_length(const struct cnf *cnf, int clause) {
  return cnf->starts[clause + 1] - cnf->starts[clause] - 1;
}

/* 2v for the literal v, and 2v + 1 for -v: a place in a table by literal. v is below 2^30. */
CNF_FUNCTION int cnf_index(int literal) { return 2 * __builtin_abs(literal) + (literal < 0); }

/* A FILE * from which to read the formula as DIMACS, one clause a line. It lives in memory, so it
 * can seek but has no file descriptor. fclose() frees all of it. */
CNF_FUNCTION cnf_stream *cnf_dimacs(const char *text, enum cnf_option option) {
  struct cnf cnf = cnf_parse(text, option);
  /* "(1,-2)" grows by one byte, to "1 -2 0\n". */
  cnf_size size = __builtin_strlen(text) + (cnf_size)cnf.clauses;
  cnf_stream *stream = cnf_fmemopen((char *)0, size + sizeof "p cnf 2147483647 2147483647\n", "w+");
  cnf_require(!!stream, "cnf.h: out of memory\n");
  cnf_write_dimacs(&cnf, stream);
  cnf_fseek(stream, 0, 0 /* SEEK_SET */);
  cnf_free(&cnf);
  return stream;
}

#endif
