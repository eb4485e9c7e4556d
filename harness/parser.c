#include "parser.h"

#include <stdbool.h>
#include <string.h>

/* Numbers stop growing here, so that no run of digits overflows. */
static const int64_t SATURATED = INT64_MAX / 16;

enum { END = -1 };

struct cursor {
  const char *start, *next, *end;
  bool new_line; /* no token has been read on this line */
};

static inline int peek(const struct cursor *text) {
  return text->next < text->end ? (unsigned char)*text->next : END;
}

static inline int64_t offset(const struct cursor *text) { return text->next - text->start; }
static inline bool is_digit(int c) { return c >= '0' && c <= '9'; }
static inline bool is_blank(int c) { return c == ' ' || c == '\t' || c == '\v' || c == '\f'; }

/* A lone '\r' counts, or one comment would swallow the whole of an old Macintosh file. */
static inline bool ends_line(int c) { return c == '\n' || c == '\r' || c == END; }
static inline bool ends_word(int c) { return is_blank(c) || ends_line(c); }

static inline bool take(struct cursor *text, int c) {
  if (peek(text) != c) return false;
  text->next++;
  return true;
}

/* Any 'c' that begins a line opens a comment. Further along it must be a word of its own. */
static inline bool at_comment(const struct cursor *text) {
  if (peek(text) != 'c') return false;
  return text->new_line || text->next + 1 == text->end || ends_word((unsigned char)text->next[1]);
}

static inline bool skip_blanks(struct cursor *text) {
  const char *before = text->next;
  while (is_blank(peek(text))) text->next++;
  return text->next > before;
}

/* Skips blanks, line breaks and comments. Returns the character that follows them. */
static inline int next_token(struct cursor *text) {
  for (;;) {
    skip_blanks(text);
    if (at_comment(text))
      while (!ends_line(peek(text))) text->next++;
    int c = peek(text);
    if (c != '\n' && c != '\r') return c;
    text->new_line = true;
    text->next++;
  }
}

/* -1 if there is no digit. */
static inline int64_t read_number(struct cursor *text) {
  if (!is_digit(peek(text))) return -1;
  int64_t number = 0;
  for (; is_digit(peek(text)); text->next++)
    if (number < SATURATED) number = number * 10 + (*text->next - '0');
  return number;
}

static inline int read_sign(struct cursor *text) {
  int c = peek(text);
  text->next += (c == '-') | (c == '+'); /* Signs are random, so a branch would be mispredicted. */
  return 1 - 2 * (c == '-');
}

static inline void note_first(int64_t *place, int64_t at) {
  if (*place < 0) *place = at;
}

static enum problem read_header(struct cursor *text, struct parsed *result) {
  if (result->header_at >= 0 || result->entries) return LATE_HEADER;
  result->header_at = offset(text);
  text->next++;
  if (!skip_blanks(text) || text->end - text->next < 3 || memcmp(text->next, "cnf", 3))
    return BAD_HEADER;
  text->next += 3;
  if (!skip_blanks(text) || (result->header_variables = read_number(text)) < 0) return BAD_HEADER;
  if (!skip_blanks(text) || (result->header_clauses = read_number(text)) < 0) return BAD_HEADER;
  text->new_line = false;
  skip_blanks(text);
  return ends_line(peek(text)) || at_comment(text) ? NO_PROBLEM : BAD_HEADER;
}

/* SATLIB's files end in "%" and "0". That 0 is no clause, and anything more would be lost. */
static enum problem read_trailer(struct cursor *text, struct parsed *result) {
  text->next++;
  text->new_line = false;
  next_token(text);
  if (take(text, '0')) text->new_line = false;
  int rest = next_token(text);
  result->problem_at = offset(text);
  return rest == END ? NO_PROBLEM : TEXT_AFTER_TRAILER;
}

static inline void end_clause(int32_t *literals, int64_t at, struct parsed *result) {
  literals[result->entries++] = 0;
  if (result->clauses++ == result->header_clauses) result->excess_clause_at = at;
}

static inline void add_literal(int32_t *literals, int sign, int64_t variable, int64_t at,
                               struct parsed *result) {
  literals[result->entries++] = sign * (int32_t)variable;
  if (variable <= result->highest_variable) return;
  result->highest_variable = variable;
  if (result->header_at >= 0 && variable > result->header_variables)
    note_first(&result->excess_variable_at, at);
}

static enum problem read_dimacs(struct cursor text, int32_t *literals, struct parsed *result) {
  for (int c; (c = next_token(&text)) != END; text.new_line = false) {
    int64_t at = result->problem_at = offset(&text);
    if (c == 'p' || c == '%') {
      struct cursor rest = text; /* A copy lets the compiler keep `text` in registers. */
      enum problem problem = c == 'p' ? read_header(&rest, result) : read_trailer(&rest, result);
      if (problem) return problem;
      text = rest;
      continue;
    }
    int sign = read_sign(&text);
    int64_t variable = read_number(&text);
    if (variable < 0 || !ends_word(peek(&text)) || (!variable && c != '0')) return NOT_A_LITERAL;
    if (variable > MAX_VARIABLE) return HUGE_VARIABLE;
    if (variable) {
      if (text.new_line) note_first(&result->wrapped_line_at, result->unended_at);
      add_literal(literals, sign, variable, at, result);
      result->unended_at = at;
      continue;
    }
    if (result->unended_at < 0) note_first(&result->empty_clause_at, at);
    end_clause(literals, at, result);
    result->unended_at = -1;
  }
  if (result->unended_at >= 0) end_clause(literals, result->unended_at, result);
  return NO_PROBLEM;
}

/* Reads what follows a '('. */
static enum problem read_clause(struct cursor *text, int32_t *literals, struct parsed *result) {
  do {
    text->new_line = false;
    next_token(text);
    int64_t at = result->problem_at = offset(text);
    int sign = read_sign(text);
    skip_blanks(text);
    int64_t variable = read_number(text);
    if (variable <= 0) return EXPECTED_LITERAL;
    if (variable > MAX_VARIABLE) return HUGE_VARIABLE;
    add_literal(literals, sign, variable, at, result);
    text->new_line = false;
    next_token(text);
  } while (take(text, ','));
  result->problem_at = offset(text);
  if (!take(text, ')')) return EXPECTED_SEPARATOR;
  text->new_line = false;
  end_clause(literals, result->problem_at, result);
  return NO_PROBLEM;
}

static enum problem read_parenthesized(struct cursor text, int32_t *literals,
                                       struct parsed *result) {
  while (next_token(&text) != END) {
    int64_t opened_at = result->problem_at = offset(&text);
    if (!take(&text, '(')) return EXPECTED_CLAUSE;
    enum problem problem = read_clause(&text, literals, result);
    if (!problem) continue;
    if (result->problem_at < text.end - text.start) return problem;
    result->problem_at = opened_at;
    return UNCLOSED_CLAUSE;
  }
  return NO_PROBLEM;
}

void parse_formula(const char *text, size_t size, int32_t *literals, struct parsed *result) {
  struct cursor cursor = {text, text, text + size, true};
  *result = (struct parsed){
      .header_at = -1,
      .header_variables = -1,
      .header_clauses = -1,
      .excess_variable_at = -1,
      .excess_clause_at = -1,
      .empty_clause_at = -1,
      .wrapped_line_at = -1,
      .unended_at = -1,
  };
  result->problem = next_token(&cursor) == '(' ? read_parenthesized(cursor, literals, result)
                                               : read_dimacs(cursor, literals, result);
  if (!result->problem) result->problem_at = -1;
}
