/* Reads DIMACS or parenthesized text from anyone, in one pass and without allocating. It says what
 * is wrong and where; the wording, and judging a header's counts, are left to the caller. */
#ifndef PARSER_H
#define PARSER_H

#include <stddef.h>
#include <stdint.h>

enum { MAX_VARIABLE = 100000000 };

enum problem {
  NO_PROBLEM,
  NOT_A_LITERAL,
  HUGE_VARIABLE, /* above MAX_VARIABLE */
  BAD_HEADER,
  LATE_HEADER, /* after a clause or another header */
  TEXT_AFTER_TRAILER,
  EXPECTED_CLAUSE, /* this and the rest arise in parenthesized text only */
  EXPECTED_LITERAL,
  EXPECTED_SEPARATOR,
  UNCLOSED_CLAUSE
};

/* A field that ends in _at is the offset of the first such place in the text, or -1. */
struct parsed {
  enum problem problem;
  int64_t problem_at;
  int64_t entries; /* written to `literals` */
  int64_t clauses;
  int64_t highest_variable;
  int64_t header_at;
  int64_t header_variables;
  int64_t header_clauses;
  int64_t excess_variable_at; /* above the header's count */
  int64_t excess_clause_at;   /* the end of a clause beyond the header's count */
  int64_t empty_clause_at;
  int64_t wrapped_line_at; /* the last literal of a line whose clause has more on a later line */
  int64_t unended_at;      /* the last literal, if no 0 follows it */
};

/* `literals` needs room for 2 * size / 3 + 2 entries: nothing is denser than "(1)". Each clause
 * is ended by 0. `text` need not end in '\0'. */
void parse_formula(const char *text, size_t size, int32_t *literals, struct parsed *result);

#endif
