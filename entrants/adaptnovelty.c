/* Adaptive Novelty+ (Hoos): local search that sets its own noise. Incomplete.
 *
 * Start from a random assignment and pick a false clause at random. With WALK_PROBABILITY flip any
 * of its variables. Otherwise rank them by clauses broken minus clauses made true, ties to the one
 * flipped longest ago, and flip the best; but if the best is the clause's most recently flipped
 * variable, flip the second best with probability `noise`. The noise starts at 0, rises when the
 * search stagnates and falls when it improves. There are no restarts. A step is a flip.
 *
 * The scores are kept up to date, so ranking a clause only reads them.
 */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "track/common.h"

#define WALK_PROBABILITY 0.01
#define STAGNATION_DIVISOR 6 /* stagnation is clauses / 6 flips without improvement */
#define NOISE_RISE 0.2
#define NOISE_FALL 0.1
#define MAX_FLIPS 100000000L
#define MAX_VARIABLES 1000000
#define SEED 2002

/* ---- The assignment and its scores ---- */

static long steps;

typedef struct {
  int true_count;
  int true_variables; /* their exclusive or: the variable itself when there is only one */
} Support;

static Support *supports;
static int *false_clauses;
static int *false_position; /* by clause: its place in false_clauses */
static int false_count;
static int *damage;      /* by variable: clauses that a flip breaks, less those it makes true */
static long *flipped_at; /* by variable: the step of its last flip, 0 if none */

static void add_false_clause(int clause) {
  false_position[clause] = false_count;
  false_clauses[false_count++] = clause;
  for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++)
    damage[literals[at] >> 1]--;
}

static void remove_false_clause(int clause) {
  int last = false_clauses[--false_count];
  false_clauses[false_position[clause]] = last;
  false_position[last] = false_position[clause];
  for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++)
    damage[literals[at] >> 1]++;
}

/* If one variable alone satisfies the clause, changes its damage. Which clauses are such is
 * unpredictable, so the others add 0 to variable 0 instead of branching. */
static void adjust_sole_support(const Support *support, int change) {
  int mask = -(support->true_count == 1);
  damage[support->true_variables & mask] += change & mask;
}

static void count_supports(void) {
  supports = allocate(clause_count, sizeof(Support));
  false_clauses = allocate(clause_count, sizeof(int));
  false_position = allocate(clause_count, sizeof(int));
  damage = allocate(variable_count, sizeof(int));
  false_count = 0;
  for (int clause = 0; clause < clause_count; clause++) {
    Support *support = &supports[clause];
    for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++) {
      if (!is_true[literals[at]]) continue;
      support->true_count++;
      support->true_variables ^= literals[at] >> 1;
    }
    if (support->true_count == 0) add_false_clause(clause);
    adjust_sole_support(support, 1);
  }
}

/* Makes a false literal true. */
static void flip(int literal) {
  int variable = literal >> 1;
  int opposite = literal ^ 1;
  is_true[literal] = true;
  is_true[opposite] = false;
  flipped_at[variable] = ++steps;
  for (int at = occurrence_start[literal]; at < occurrence_start[literal + 1]; at++) {
    Support *support = &supports[occurrences[at]];
    if (support->true_count == 0) {
      remove_false_clause(occurrences[at]);
      damage[variable]++;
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
      damage[variable]--;
    }
  }
}

/* ---- The walk ---- */

static double noise;
static long adapted_at;         /* the step at which the noise last changed */
static int adapted_false_count; /* the false clauses then: an improvement is fewer than these */

static bool ranks_before(int literal, int rival) {
  if (damage[literal >> 1] != damage[rival >> 1]) return damage[literal >> 1] < damage[rival >> 1];
  return flipped_at[literal >> 1] < flipped_at[rival >> 1];
}

static int pick_literal(int clause) {
  const int *members = literals + clause_start[clause];
  int length = clause_start[clause + 1] - clause_start[clause];
  if (length == 1 || random_fraction() < WALK_PROBABILITY) return members[random_below(length)];
  int best = members[0];
  int second = -1;
  long latest_flip = flipped_at[best >> 1];
  for (int at = 1; at < length; at++) {
    int literal = members[at];
    if (flipped_at[literal >> 1] > latest_flip) latest_flip = flipped_at[literal >> 1];
    if (ranks_before(literal, best)) {
      second = best;
      best = literal;
    } else if (second < 0 || ranks_before(literal, second)) {
      second = literal;
    }
  }
  bool best_is_latest = latest_flip > 0 && flipped_at[best >> 1] == latest_flip;
  if (best_is_latest && random_fraction() < noise) return second;
  return best;
}

static void adapt_noise(void) {
  if (false_count < adapted_false_count)
    noise -= noise * NOISE_FALL;
  else if (steps - adapted_at > clause_count / STAGNATION_DIVISOR)
    noise += (1 - noise) * NOISE_RISE;
  else
    return;
  adapted_at = steps;
  adapted_false_count = false_count;
}

static bool search(void) {
  index_occurrences();
  is_true = allocate(2 * variable_count, sizeof(bool));
  flipped_at = allocate(variable_count, sizeof(long));
  for (int variable = 0; variable < variable_count; variable++)
    is_true[2 * variable + random_below(2)] = true;
  count_supports();
  noise = 0;
  adapted_at = 0;
  adapted_false_count = false_count;
  long limit = flip_limit(variable_count, MAX_FLIPS);
  while (false_count > 0 && steps < limit) {
    flip(pick_literal(false_clauses[random_below(false_count)]));
    adapt_noise();
  }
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
