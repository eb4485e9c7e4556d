/* Unit propagation that is never undone, on the formula as it was read. */
#pragma once

#include "common.h"

static int *trail; /* the true literals, in the order they were set */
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
