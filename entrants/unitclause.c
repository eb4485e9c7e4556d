/* The Unit Clause heuristic (UC) of Chao and Franco. Incomplete.
 *
 * Pick a random literal among the unset variables and satisfy it; then satisfy 1-clauses for as
 * long as there are any. Repeat until every variable is set. Nothing is ever undone: the first
 * empty clause ends the attempt. A step is a free choice, as opposed to a forced one.
 */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#define MAX_VARIABLES 1000000
#define SEED 1986

/* ---- Memory: everything lives until the next formula, as sat_value() needs the model. ---- */

typedef union Block {
  union Block *previous;
  max_align_t alignment;
} Block;

static Block *last_block;

static void *allocate(size_t count, size_t size) {
  Block *block = calloc(1, sizeof(Block) + count * size);
  if (!block) abort();
  block->previous = last_block;
  last_block = block;
  return block + 1;
}

static void release_all(void) {
  while (last_block) {
    Block *previous = last_block->previous;
    free(last_block);
    last_block = previous;
  }
}

/* ---- Random numbers (SplitMix64) ---- */

static uint64_t random_state;

static uint64_t random_bits(void) {
  random_state += 0x9e3779b97f4a7c15u;
  uint64_t bits = random_state;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9u;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebu;
  return bits ^ (bits >> 31);
}

static int random_below(int bound) {
  return (int)(((random_bits() >> 32) * (uint64_t)bound) >> 32);
}

/* ---- The formula ----
 * The variables that occur are renumbered from 0. Variable v has the literals 2v and, negated,
 * 2v + 1. Each clause is sorted and names a variable once; tautologies are dropped. */

static int variable_count;
static int clause_count;
static int *literals;
static int *clause_start; /* clause c is literals[clause_start[c] .. clause_start[c + 1]) */
static int highest_name;
static int *variable_named; /* by number in the input; -1 if it does not occur */

static int compare_literals(const void *left, const void *right) {
  return *(const int *)left - *(const int *)right;
}

/* Sorts a clause and removes repeats. Returns the new length, or 0 for a tautology. */
static int normalize_clause(int *clause, int length) {
  qsort(clause, length, sizeof(int), compare_literals);
  int kept = 1;
  for (int at = 1; at < length; at++) {
    if (clause[at] == (clause[kept - 1] ^ 1)) return 0;
    if (clause[at] != clause[kept - 1]) clause[kept++] = clause[at];
  }
  return kept;
}

/* Closes the gaps in the numbering and keeps the order. */
static void renumber_variables(void) {
  int literal_count = clause_start[clause_count];
  variable_named = allocate(highest_name + 1, sizeof(int));
  for (int at = 0; at < literal_count; at++) variable_named[literals[at] >> 1] = 1;
  variable_count = 0;
  for (int name = 0; name <= highest_name; name++)
    variable_named[name] = variable_named[name] ? variable_count++ : -1;
  for (int at = 0; at < literal_count; at++)
    literals[at] = 2 * variable_named[literals[at] >> 1] + (literals[at] & 1);
}

static void read_formula(char *text) {
  size_t clauses = 0;
  size_t commas = 0;
  for (const char *at = text; *at; at++) {
    clauses += *at == '(';
    commas += *at == ',';
  }
  literals = allocate(clauses + commas, sizeof(int));
  clause_start = allocate(clauses + 1, sizeof(int));
  clause_count = 0;
  highest_name = 0;
  for (; *text == '('; text++) {
    int *clause = literals + clause_start[clause_count];
    int length = 0;
    do {
      int number = (int)strtol(text + 1, &text, 10);
      if (abs(number) > highest_name) highest_name = abs(number);
      clause[length++] = 2 * abs(number) + (number < 0);
    } while (*text == ',');
    length = normalize_clause(clause, length);
    if (length == 0) continue;
    clause_start[clause_count + 1] = clause_start[clause_count] + length;
    clause_count++;
  }
  renumber_variables();
}

static int *occurrences; /* clause numbers, grouped by literal */
static int *occurrence_start;

static void index_occurrences(void) {
  int literal_count = clause_start[clause_count];
  occurrences = allocate(literal_count, sizeof(int));
  occurrence_start = allocate(2 * variable_count + 1, sizeof(int));
  for (int at = 0; at < literal_count; at++) occurrence_start[literals[at]]++;
  for (int literal = 1; literal <= 2 * variable_count; literal++)
    occurrence_start[literal] += occurrence_start[literal - 1];
  /* Filling each list from its end leaves its offset at its start. */
  for (int clause = clause_count - 1; clause >= 0; clause--)
    for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++)
      occurrences[--occurrence_start[literals[at]]] = clause;
}

/* ---- Unit propagation ---- */

static bool *is_true; /* by literal; neither literal of an unset variable is true */
static int *trail;    /* the true literals, in the order they were set */
static int trail_length;
static int propagated;
static int *live_count; /* by clause: its literals that propagation has not yet seen false */

static bool is_set(int variable) { return is_true[2 * variable] || is_true[2 * variable + 1]; }

static void satisfy(int literal) {
  is_true[literal] = true;
  trail[trail_length++] = literal;
}

/* For a clause with at most one literal that is not false. Returns false if it has none. */
static bool satisfy_last_literal(int clause) {
  for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++) {
    int literal = literals[at];
    if (is_true[literal ^ 1]) continue;
    if (!is_true[literal]) satisfy(literal);
    return true;
  }
  return false;
}

/* Satisfies 1-clauses until there are none. Returns false if a clause becomes empty. */
static bool propagate(void) {
  while (propagated < trail_length) {
    int falsified = trail[propagated++] ^ 1;
    for (int at = occurrence_start[falsified]; at < occurrence_start[falsified + 1]; at++) {
      int clause = occurrences[at];
      if (--live_count[clause] == 1 && !satisfy_last_literal(clause)) return false;
    }
  }
  return true;
}

/* Starts from the empty assignment and satisfies the formula's own 1-clauses. */
static bool start_propagation(void) {
  is_true = allocate(2 * variable_count, sizeof(bool));
  trail = allocate(variable_count, sizeof(int));
  live_count = allocate(clause_count, sizeof(int));
  trail_length = 0;
  propagated = 0;
  for (int clause = 0; clause < clause_count; clause++) {
    live_count[clause] = clause_start[clause + 1] - clause_start[clause];
    if (live_count[clause] == 1 && !satisfy_last_literal(clause)) return false;
  }
  return propagate();
}

/* ---- The single pass ---- */

static long steps;

static bool search(void) {
  index_occurrences();
  if (!start_propagation()) return false;
  int *undrawn = allocate(variable_count, sizeof(int));
  for (int variable = 0; variable < variable_count; variable++) undrawn[variable] = variable;
  /* Drawing without replacement and skipping the set variables is uniform on the unset ones. */
  for (int remaining = variable_count; remaining > 0; remaining--) {
    int place = random_below(remaining);
    int variable = undrawn[place];
    undrawn[place] = undrawn[remaining - 1];
    if (is_set(variable)) continue;
    steps++;
    satisfy(2 * variable + random_below(2));
    if (!propagate()) return false;
  }
  return true;
}

/* ---- The entrant's interface ---- */

static bool gave_up;

void init_sat(void) {}

int sat(char *formula) {
  release_all();
  random_state = SEED;
  steps = 0;
  read_formula(formula);
  gave_up = !search();
  return !gave_up;
}

int sat_value(int name) {
  if (name < 1 || name > highest_name || variable_named[name] < 0) return 0;
  int literal = 2 * variable_named[name];
  return is_true[literal] - is_true[literal + 1];
}

long sat_steps(void) { return steps; }

int sat_max_variables(void) { return MAX_VARIABLES; }

/* This solver proves nothing unsatisfiable: every 0 from sat() means "unknown". */
int sat_gave_up(void) { return gave_up; }
