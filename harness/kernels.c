#include "kernels.h"

#include <stdbool.h>
#include <string.h>

static char *write_literal(int32_t literal, char *text) {
  *text = '-';
  text += literal < 0;
  uint32_t variable = literal < 0 ? -(uint32_t)literal : (uint32_t)literal;
  int digits = 1;
  for (uint32_t rest = variable; rest >= 10; rest /= 10) digits++;
  for (int place = digits - 1; place >= 0; place--, variable /= 10)
    text[place] = (char)('0' + variable % 10);
  return text + digits;
}

size_t write_parenthesized(const int32_t *literals, size_t count, int32_t before, char *text) {
  char *end = text;
  char separator = before ? ',' : '(';
  for (size_t i = 0; i < count; i++) {
    if (literals[i]) {
      *end++ = separator;
      end = write_literal(literals[i], end);
      separator = ',';
      continue;
    }
    if (separator == '(') { /* The syntax has no empty clause; this says the same. */
      memcpy(end, "(1)(-1", 6);
      end += 6;
    }
    *end++ = ')';
    separator = '(';
  }
  return (size_t)(end - text);
}

size_t write_dimacs_clauses(const int32_t *literals, size_t count, int32_t before, char *text) {
  (void)before;
  char *end = text;
  for (size_t i = 0; i < count; i++) {
    end = write_literal(literals[i], end);
    *end++ = literals[i] ? ' ' : '\n';
  }
  return (size_t)(end - text);
}

/* Reads the literal after the '(' or ',' at `text`. Returns the next ',' or ')'. */
static const char *read_literal(const char *text, long *variable, int *sign) {
  text++;
  *sign = *text == '-' ? -1 : 1;
  text += *text == '-';
  for (*variable = 0; *text >= '0'; text++) *variable = *variable * 10 + (*text - '0');
  return text;
}

/* Whether a clause with no true literal holds a free variable with both signs. Each free variable
 * is marked with the value that falsifies it, so that its opposite then reads as true. */
static bool is_tautology(const char *clause, int8_t *model, long variables) {
  enum { MARK = 2 };
  bool tautology = false;
  long variable;
  int sign;
  const char *next = clause;
  do {
    next = read_literal(next, &variable, &sign);
    if (variable > variables) continue;
    tautology |= model[variable] * sign > 0;
    if (!model[variable]) model[variable] = (int8_t)(-sign * MARK);
  } while (*next == ',');
  next = clause;
  do {
    next = read_literal(next, &variable, &sign);
    if (variable <= variables && model[variable] % MARK == 0) model[variable] = 0;
  } while (*next == ',');
  return tautology;
}

long find_false_clause(const char *text, int8_t *model, long variables) {
  for (long v = 1; v <= variables; v++) model[v] = (int8_t)((model[v] > 0) - (model[v] < 0));
  for (const char *clause = text; clause && *clause;) {
    const char *next = clause;
    bool satisfied;
    do {
      long variable;
      int sign;
      next = read_literal(next, &variable, &sign);
      satisfied = variable <= variables && model[variable] * sign > 0;
    } while (!satisfied && *next == ',');
    if (!satisfied && !is_tautology(clause, model, variables)) return clause - text;
    clause = strchr(next, '(');
  }
  return -1;
}
