/* Eisele, third in 1992: backtracking over counters, with an undo stack.
 *
 * This is a reconstruction from section 5.2 of Buro and Kleine Büning, "Report on a SAT
 * competition" (1992). It is not Andreas Eisele's code.
 *
 * Clauses and occurrence lists never change. A clause has a state and a count of the literals
 * that can still satisfy it; a literal has counts of its open and its open binary clauses. Every
 * change to these goes on an undo stack.
 *
 * Choices that the report leaves open:
 * - A variable's weight is the sum over its two signs, with an occurrence in a binary clause
 *   counting BINARY_WEIGHT times. Ties go to the lowest variable.
 * - The branch with the greatest chance of success is taken to be that of the heavier sign.
 * - Clauses are closed, and occurrences recounted, once unit propagation has ended without a
 *   conflict.
 * - Repeated literals and tautologies are dropped on reading.
 */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "cnf.h"

/* Variable v has the literals 2v and, negated, 2v + 1. */
enum { MAX_VARIABLES = 1000, MAX_LITERALS = 2 * MAX_VARIABLES + 2 };
enum { BINARY_WEIGHT = 16 };

typedef struct {
  const short *literals;
  short length;      /* as read */
  short satisfiable; /* how many literals are not false */
  short pair[2];     /* those literals, while the clause is binary */
  bool open;
  bool binary; /* counted in binary_count whenever it is open */
} Clause;

/* An entry of the undo stack. */
typedef struct {
  enum { SHORTENED, MADE_BINARY, CLOSED } kind;
  int clause;
} Change;

static Clause *clauses;
static short *clause_literals;
static int variables, clause_count, open_clauses;
static long decisions;

/* The clauses of a literal run from its start to the next literal's. */
static int *occurrences;
static int occurrence_start[MAX_LITERALS + 1];
static int open_count[MAX_LITERALS], binary_count[MAX_LITERALS];

static Change *undo_stack, *undo_top;
static signed char value[MAX_LITERALS];
static int trail[MAX_VARIABLES], assigned;

static void assign(int literal) {
  value[literal] = 1;
  value[literal ^ 1] = -1;
  trail[assigned++] = literal;
}

/* Makes true the one literal that can still satisfy a clause; false if that is gone too. */
static bool assign_unit(const Clause *clause) {
  for (int i = 0; i < clause->length; i++) {
    int literal = clause->literals[i];
    if (value[literal] < 0) continue;
    if (!value[literal]) assign(literal);
    return true;
  }
  return false;
}

/* Pushes a change for each open clause of a literal, and returns the first. The caller makes the
 * changes. Whether a clause is open is hard to predict, so this loop does not branch on it. */
static Change *record_changes(int literal, int kind) {
  Change *first = undo_top;
  Change *top = first;
  const int *end = occurrences + occurrence_start[literal + 1];
  for (const int *at = occurrences + occurrence_start[literal]; at < end; at++) {
    int clause = *at;
    *top = (Change){kind, clause};
    top += clauses[clause].open;
  }
  undo_top = top;
  return first;
}

/* Discounts a false literal from its open clauses and queues new units; false on a conflict. */
static bool shorten_clauses(int literal) {
  for (Change *change = record_changes(literal, SHORTENED); change < undo_top; change++) {
    Clause *clause = &clauses[change->clause];
    if (--clause->satisfiable != 1 || assign_unit(clause)) continue;
    undo_top = change + 1;
    return false;
  }
  return true;
}

static void count_pair(const Clause *clause, int step) {
  binary_count[clause->pair[0]] += step;
  binary_count[clause->pair[1]] += step;
}

static void set_open(Clause *clause, bool open) {
  int step = open ? 1 : -1;
  clause->open = open;
  open_clauses += step;
  for (int i = 0; i < clause->length; i++) open_count[clause->literals[i]] += step;
  if (clause->binary) count_pair(clause, step);
}

static void close_clauses(int literal) {
  for (Change *change = record_changes(literal, CLOSED); change < undo_top; change++) {
    set_open(&clauses[change->clause], false);
  }
}

/* Counts a clause as binary if it has just become so. */
static void note_if_binary(int index) {
  Clause *clause = &clauses[index];
  if (clause->satisfiable != 2 || !clause->open || clause->binary) return;
  const short *literal = clause->literals;
  for (int found = 0; found < 2; literal++) {
    clause->pair[found] = *literal;
    found += !value[*literal];
  }
  clause->binary = true;
  count_pair(clause, 1);
  *undo_top++ = (Change){MADE_BINARY, index};
}

static void forget_binary(Clause *clause) {
  clause->binary = false;
  count_pair(clause, -1);
}

static void backtrack(int mark, const Change *undo_mark) {
  while (undo_top > undo_mark) {
    Change change = *--undo_top;
    Clause *clause = &clauses[change.clause];
    if (change.kind == SHORTENED) {
      clause->satisfiable++;
    } else if (change.kind == CLOSED) {
      set_open(clause, true);
    } else {
      forget_binary(clause);
    }
  }
  while (assigned > mark) {
    int literal = trail[--assigned];
    value[literal] = 0;
    value[literal ^ 1] = 0;
  }
}

/* The unit rule on the trail from `mark` on; false on a conflict. */
static bool propagate(int mark) {
  const Change *shortened = undo_top;
  for (int next = mark; next < assigned; next++) {
    if (!shorten_clauses(trail[next] ^ 1)) return false;
  }
  const Change *end = undo_top;
  for (int next = mark; next < assigned; next++) close_clauses(trail[next]);
  for (; shortened < end; shortened++) note_if_binary(shortened->clause);
  return true;
}

static void assign_pure_literals(void) {
  int before;
  do {
    before = assigned;
    for (int literal = 2; literal <= 2 * variables; literal += 2) {
      bool pure = !open_count[literal] != !open_count[literal ^ 1];
      if (!(pure & !value[literal])) continue;
      int present = open_count[literal] ? literal : literal ^ 1;
      assign(present);
      close_clauses(present);
    }
  } while (assigned > before);
}

static long weigh(int literal) {
  return open_count[literal] + (BINARY_WEIGHT - 1L) * binary_count[literal];
}

static int choose_literal(void) {
  int best = 0;
  long best_weight = 0;
  for (int literal = 2; literal <= 2 * variables; literal += 2) {
    long weight = (weigh(literal) + weigh(literal ^ 1)) * !value[literal];
    if (weight <= best_weight) continue;
    best = literal;
    best_weight = weight;
  }
  return weigh(best) >= weigh(best ^ 1) ? best : best ^ 1;
}

/* Solves the formula under the trail, which is new from `mark` on. The caller undoes a failure. */
static bool search(int mark) {
  if (!propagate(mark)) return false;
  assign_pure_literals();
  if (!open_clauses) return true;
  int literal = choose_literal();
  int choice_point = assigned;
  const Change *undo_mark = undo_top;
  decisions++;
  assign(literal);
  if (search(choice_point)) return true;
  backtrack(choice_point, undo_mark);
  assign(literal ^ 1);
  return search(choice_point);
}

static void *allocate(size_t count, size_t size) {
  void *memory = malloc((count + 1) * size);
  if (!memory) abort();
  return memory;
}

static void read_formula(char *text) {
  struct cnf cnf = cnf_parse(text, CNF_TIDY);
  size_t most_clauses = cnf.clauses;
  size_t most_literals = cnf.size;
  clauses = allocate(most_clauses, sizeof *clauses);
  clause_literals = allocate(most_literals, sizeof *clause_literals);
  occurrences = allocate(most_literals, sizeof *occurrences);
  /* On one path, a clause is shortened once a literal, made binary once and closed once. */
  undo_stack = allocate(most_literals + 2 * most_clauses, sizeof *undo_stack);
  memset(open_count, 0, sizeof open_count);
  variables = cnf.variables;
  clause_count = 0;
  open_clauses = 0;
  for (short *literals = clause_literals; clause_count < cnf.clauses;) {
    int length = cnf_length(&cnf, clause_count);
    for (int i = 0; i < length; i++) literals[i] = cnf_index(cnf_clause(&cnf, clause_count)[i]);
    Clause *clause = &clauses[clause_count++];
    *clause = (Clause){.literals = literals, .length = length, .satisfiable = length};
    set_open(clause, true);
    literals += length;
  }
  cnf_free(&cnf);
}

static void list_occurrences(void) {
  int end = 0;
  for (int literal = 0; literal < MAX_LITERALS; literal++) {
    end += open_count[literal];
    occurrence_start[literal] = end;
  }
  occurrence_start[MAX_LITERALS] = end;
  for (int index = clause_count - 1; index >= 0; index--) {
    const Clause *clause = &clauses[index];
    for (int i = 0; i < clause->length; i++) {
      occurrences[--occurrence_start[clause->literals[i]]] = index;
    }
  }
}

/* Counts the binary clauses of the input and queues its units; false if two units clash. */
static bool start_search(void) {
  memset(value, 0, sizeof value);
  memset(binary_count, 0, sizeof binary_count);
  assigned = 0;
  decisions = 0;
  undo_top = undo_stack;
  for (int index = 0; index < clause_count; index++) note_if_binary(index);
  for (int index = 0; index < clause_count; index++) {
    if (clauses[index].length == 1 && !assign_unit(&clauses[index])) return false;
  }
  return true;
}

void init_sat(void) {}

int sat(char *formula) {
  read_formula(formula);
  list_occurrences();
  bool satisfiable = start_search() && search(0);
  free(clauses);
  free(clause_literals);
  free(occurrences);
  free(undo_stack);
  return satisfiable;
}

int sat_value(int variable) { return value[2 * variable]; }

long sat_steps(void) { return decisions; }
