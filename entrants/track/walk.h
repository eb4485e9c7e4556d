/* The moves of WalkSAT. Break counts are kept up to date, so a flip costs one visit to each clause
 * of its variable. */
#pragma once

#include <limits.h>

#include "common.h"

typedef struct {
  int true_count;
  int true_variables; /* their exclusive or: the variable itself when there is only one */
} Support;

static Support *supports;
static int *false_clauses;
static int *false_position; /* by clause: its place in false_clauses */
static int false_count;
static int *break_count; /* by variable: the clauses that it alone satisfies */
static int *candidates;

static void add_false_clause(int clause) {
  false_position[clause] = false_count;
  false_clauses[false_count++] = clause;
}

static void remove_false_clause(int clause) {
  int last = false_clauses[--false_count];
  false_clauses[false_position[clause]] = last;
  false_position[last] = false_position[clause];
}

static void allocate_walk(void) {
  supports = allocate(clause_count, sizeof(Support));
  false_clauses = allocate(clause_count, sizeof(int));
  false_position = allocate(clause_count, sizeof(int));
  break_count = allocate(variable_count, sizeof(int));
  candidates = allocate(variable_count, sizeof(int));
}

/* Call it once every variable has a value. */
static void count_supports(void) {
  for (int variable = 0; variable < variable_count; variable++) break_count[variable] = 0;
  false_count = 0;
  for (int clause = 0; clause < clause_count; clause++) {
    Support *support = &supports[clause];
    *support = (Support){0};
    for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++) {
      if (!is_true[literals[at]]) continue;
      support->true_count++;
      support->true_variables ^= literals[at] >> 1;
    }
    if (support->true_count == 0) add_false_clause(clause);
    if (support->true_count == 1) break_count[support->true_variables]++;
  }
}

/* If one variable alone satisfies the clause, changes its break count. Which clauses are such is
 * unpredictable, so the others add 0 to variable 0 instead of branching. */
static void adjust_sole_support(const Support *support, int change) {
  int mask = -(support->true_count == 1);
  break_count[support->true_variables & mask] += change & mask;
}

/* Makes a false literal true. */
static void flip(int literal) {
  int variable = literal >> 1;
  int opposite = literal ^ 1;
  is_true[literal] = true;
  is_true[opposite] = false;
  for (int at = occurrence_start[literal]; at < occurrence_start[literal + 1]; at++) {
    Support *support = &supports[occurrences[at]];
    if (support->true_count == 0) {
      remove_false_clause(occurrences[at]);
      break_count[variable]++;
    }
    adjust_sole_support(support, -1);
    support->true_count++;
    support->true_variables ^= variable;
  }
  for (int at = occurrence_start[opposite]; at < occurrence_start[opposite + 1]; at++) {
    Support *support = &supports[occurrences[at]];
    support->true_count--;
    support->true_variables ^= variable;
    adjust_sole_support(support, 1);
    if (support->true_count == 0) {
      add_false_clause(occurrences[at]);
      break_count[variable]--;
    }
  }
}

static int pick_literal(int clause, double noise) {
  const int *members = literals + clause_start[clause];
  int length = clause_start[clause + 1] - clause_start[clause];
  int least = INT_MAX;
  int ties = 0;
  for (int at = 0; at < length; at++) {
    int breaks = break_count[members[at] >> 1];
    ties = breaks < least ? 0 : ties;
    least = breaks < least ? breaks : least;
    candidates[ties] = members[at];
    ties += breaks == least;
  }
  if (least > 0 && random_fraction() < noise) return members[random_below(length)];
  return candidates[random_below(ties)];
}
