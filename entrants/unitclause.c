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

#include "track/common.h"

#define MAX_VARIABLES 1000000
#define SEED 1986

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
