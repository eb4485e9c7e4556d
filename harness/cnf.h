/* An optional parser for the string that sat() is given. It is compiled into the entrant, and its
 * time is charged. It works from C89 on, and in C++.
 *
 *   struct cnf cnf = cnf_parse(formula, CNF_TIDY);
 *   for (int c = 0; c < cnf.clauses; c++)
 *     for (int *literal = cnf_clause(&cnf, c); *literal; literal++) ...
 *   cnf_free(&cnf);
 */
#ifndef CNF_H
#define CNF_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CNF_FUNCTION static __inline__ __attribute__((__unused__))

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

CNF_FUNCTION int *cnf_clause(const struct cnf *cnf, int clause) {
  return cnf->literals + cnf->starts[clause];
}

CNF_FUNCTION int cnf_length(const struct cnf *cnf, int clause) {
  return cnf->starts[clause + 1] - cnf->starts[clause] - 1;
}

/* For tables by literal: variable v has 2v and, negated, 2v + 1. */
CNF_FUNCTION int cnf_index(int literal) { return literal < 0 ? 1 - 2 * literal : 2 * literal; }

CNF_FUNCTION void cnf_free(struct cnf *cnf) {
  free(cnf->literals);
  free(cnf->starts);
  memset(cnf, 0, sizeof *cnf);
}

/* Out of memory, it aborts, which the contest reports as that. */
CNF_FUNCTION int *cnf_checked(void *block) {
  if (!block) abort();
  return (int *)block;
}

CNF_FUNCTION void cnf_tidy(struct cnf *cnf) {
  int *seen_in = cnf_checked(calloc(2 * (size_t)cnf->variables + 2, sizeof(int)));
  const int *next = cnf->literals;
  int clause, kept = 0, size = 0;
  for (clause = 1; clause <= cnf->clauses; clause++, next++) {
    int tautology = 0;
    for (; *next; next++) {
      int place = cnf_index(*next);
      tautology |= seen_in[place ^ 1] == clause;
      cnf->literals[size] = *next;
      size += seen_in[place] != clause;
      seen_in[place] = clause;
    }
    cnf->literals[size++] = 0;
    if (tautology) size = cnf->starts[kept];
    if (!tautology) cnf->starts[++kept] = size;
  }
  cnf->clauses = kept;
  cnf->size = size;
  free(seen_in);
}

/* Clauses and literals keep their order. The text is not changed. */
CNF_FUNCTION struct cnf cnf_parse(const char *text, enum cnf_option option) {
  struct cnf cnf = {0, 0, 0, NULL, NULL};
  size_t at, length = strlen(text), clauses = 0, commas = 0;
  for (at = 0; at < length; at++) {
    clauses += text[at] == '(';
    commas += text[at] == ',';
  }
  cnf.literals = cnf_checked(malloc((commas + 2 * clauses + 1) * sizeof(int)));
  cnf.starts = cnf_checked(malloc((clauses + 1) * sizeof(int)));
  for (cnf.starts[0] = 0; *text; text++) {
    do {
      int negative = *++text == '-', variable = 0;
      for (text += negative; *text >= '0'; text++) variable = 10 * variable + (*text - '0');
      if (variable > cnf.variables) cnf.variables = variable;
      cnf.literals[cnf.size++] = negative ? -variable : variable;
    } while (*text == ',');
    cnf.literals[cnf.size++] = 0;
    cnf.starts[++cnf.clauses] = cnf.size;
  }
  if (option == CNF_TIDY) cnf_tidy(&cnf);
  return cnf;
}

/* Under its own name, because strict C does not declare it. */
extern FILE *cnf_fmemopen(void *, size_t, const char *) __asm__("fmemopen");

CNF_FUNCTION char *cnf_write_literal(int literal, char *text) {
  char digits[10];
  int count = 0, rest = abs(literal);
  if (literal < 0) *text++ = '-';
  do digits[count++] = (char)('0' + rest % 10);
  while ((rest /= 10) != 0);
  while (count) *text++ = digits[--count];
  *text++ = literal ? ' ' : '\n';
  return text;
}

/* The formula as a DIMACS file, open for reading at its start. fclose() frees it. */
CNF_FUNCTION FILE *cnf_dimacs(const char *text, enum cnf_option option) {
  struct cnf cnf = cnf_parse(text, option);
  size_t room = strlen(text) + (size_t)cnf.clauses + 64;
  char *whole = (char *)cnf_checked(malloc(room)), *end = whole;
  FILE *file = cnf_fmemopen(NULL, room, "w+");
  int at;
  if (!file) abort();
  end += sprintf(whole, "p cnf %d %d\n", cnf.variables, cnf.clauses);
  for (at = 0; at < cnf.size; at++) end = cnf_write_literal(cnf.literals[at], end);
  fwrite(whole, 1, (size_t)(end - whole), file);
  rewind(file);
  free(whole);
  cnf_free(&cnf);
  return file;
}

#endif
