/* WalkSAT, the variant of Selman, Kautz and Cohen. Incomplete.
 *
 * Start from a random assignment. Pick a false clause at random and flip one of its variables: one
 * that breaks no true clause if there is one; else, with probability NOISE, any of them; else one
 * that breaks fewest. Ties are broken at random. There are no restarts. A step is a flip.
 *
 * Break counts are kept up to date, so a flip costs one visit to each clause of its variable.
 */
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "track/common.h"

#define NOISE 0.5
#define MAX_FLIPS 100000000L
#define FLIPS_PER_ASSIGNMENT 1000L
#define MAX_VARIABLES 1000000
#define SEED 1994

/* The variants that studies use define these first. */
#ifndef FLIPS_PER_TRY
#define FLIPS_PER_TRY MAX_FLIPS
#endif
#ifndef STARTS_ALL_TRUE
#define STARTS_ALL_TRUE false
#endif

/* ---- The walk ---- */

static bool *is_true; /* by literal */
static long steps;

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

static void start_try(void) {
  for (int variable = 0; variable < variable_count; variable++) {
    bool value = STARTS_ALL_TRUE || random_below(2) == 0;
    is_true[2 * variable] = value;
    is_true[2 * variable + 1] = !value;
    break_count[variable] = 0;
  }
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

static int pick_literal(int clause) {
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
  if (least > 0 && random_fraction() < NOISE) return members[random_below(length)];
  return candidates[random_below(ties)];
}

/* A tiny formula has few assignments, so an unsatisfiable one is abandoned early. */
static long flip_limit(int variables) {
  long limit = FLIPS_PER_ASSIGNMENT;
  for (int doubled = 0; doubled < variables && limit < MAX_FLIPS; doubled++) limit *= 2;
  return limit < MAX_FLIPS ? limit : MAX_FLIPS;
}

static bool search(void) {
  index_occurrences();
  is_true = allocate(2 * variable_count, sizeof(bool));
  supports = allocate(clause_count, sizeof(Support));
  false_clauses = allocate(clause_count, sizeof(int));
  false_position = allocate(clause_count, sizeof(int));
  break_count = allocate(variable_count, sizeof(int));
  candidates = allocate(variable_count, sizeof(int));
  long limit = flip_limit(variable_count);
  do {
    start_try();
    long end = steps + FLIPS_PER_TRY < limit ? steps + FLIPS_PER_TRY : limit;
    for (; false_count > 0 && steps < end; steps++)
      flip(pick_literal(false_clauses[random_below(false_count)]));
  } while (false_count > 0 && steps < limit);
  return false_count == 0;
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
