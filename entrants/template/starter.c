/* A small, correct solver to start from: the Davis-Putnam procedure (DPLL).
 *
 *   cp starter.c entrants/mine.c      the file's name is the entrant's name
 *   contest check entrants/mine.c     is it right?
 *   contest run --set easy --entrant mine
 *
 * It reads every clause at every step, which is the first thing to improve.
 */
#include <stdlib.h>
#include <string.h>

enum { MAX_VARIABLES = 1000 };

static int *literals; /* clause after clause, each ended by 0 */
static int literal_count, variable_count;
static signed char value[MAX_VARIABLES + 1]; /* 1 true, -1 false, 0 free */
static int trail[MAX_VARIABLES], trail_size; /* the assigned variables, oldest first */
static long decisions;

/* "(1,-2)(3)" becomes 1 -2 0 3 0. A clause may repeat a literal, or hold both x and -x. */
static void parse(char *text) {
  literals = malloc(strlen(text) * sizeof *literals);
  literal_count = variable_count = 0;
  while (*text) {
    int literal = (int)strtol(text + 1, &text, 10); /* steps over '(' or ',' */
    literals[literal_count++] = literal;
    if (abs(literal) > variable_count) variable_count = abs(literal);
    if (*text == ')') {
      literals[literal_count++] = 0;
      text++;
    }
  }
}

static int value_of(int literal) { return literal > 0 ? value[literal] : -value[-literal]; }

static void assign(int literal) {
  value[abs(literal)] = literal > 0 ? 1 : -1;
  trail[trail_size++] = abs(literal);
}

static void undo_to(int size) {
  while (trail_size > size) value[trail[--trail_size]] = 0;
}

/* The number of free literals in a clause, or -1 if one of its literals is true. */
static int count_free(const int *clause) {
  int count = 0;
  for (; *clause; clause++) {
    if (value_of(*clause) > 0) return -1;
    if (value_of(*clause) == 0) count++;
  }
  return count;
}

static const int *next_clause(const int *clause) {
  while (*clause) clause++;
  return clause + 1;
}

/* Makes true each literal that is its clause's last hope. Returns 0 if a clause becomes false. */
static int propagate(void) {
  int size_before;
  do {
    size_before = trail_size;
    for (const int *c = literals; c < literals + literal_count; c = next_clause(c)) {
      int free_literals = count_free(c);
      if (free_literals == 0) return 0;
      if (free_literals != 1) continue;
      const int *unit = c;
      while (value_of(*unit) != 0) unit++;
      assign(*unit);
    }
  } while (trail_size > size_before);
  return 1;
}

/* The free variable that occurs most in short open clauses, or 0 if no clause is open. */
static int choose_variable(void) {
  static double weight[MAX_VARIABLES + 1];
  for (int v = 0; v <= variable_count; v++) weight[v] = 0;
  int best = 0;
  for (const int *c = literals; c < literals + literal_count; c = next_clause(c)) {
    double length = count_free(c);
    if (length < 0) continue;
    for (const int *literal = c; *literal; literal++) {
      int v = abs(*literal);
      if (value[v] != 0) continue;
      weight[v] += 1 / (length * length * length * length);
      if (weight[v] > weight[best]) best = v;
    }
  }
  return best;
}

/* Returns 1 with a model in `value`, or 0. The caller undoes what a failed search assigned. */
static int search(void) {
  if (!propagate()) return 0;
  int variable = choose_variable();
  if (variable == 0) return 1;
  decisions++;
  int mark = trail_size;
  assign(variable);
  if (search()) return 1;
  undo_to(mark);
  assign(-variable);
  return search();
}

/* Called once, before the first formula. */
void init_sat(void) {}

/* Called for formula after formula in one process, so it must reset all that it changes. */
int sat(char *formula) {
  undo_to(0);
  decisions = 0;
  parse(formula);
  int satisfiable = search();
  free(literals);
  return satisfiable;
}

/* Optional: the model, which gets checked, and the work done. */
int sat_value(int variable) { return value[variable]; }
long sat_steps(void) { return decisions; }
