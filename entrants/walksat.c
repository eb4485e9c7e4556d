/* WalkSAT, the variant of Selman, Kautz and Cohen. Incomplete.
 *
 * Start from a random assignment. Pick a false clause at random and flip one of its variables: one
 * that breaks no true clause if there is one; else, with probability NOISE, any of them; else one
 * that breaks fewest. Ties are broken at random. There are no restarts. A step is a flip.
 */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "track/walk.h"

#define NOISE 0.5
#define MAX_FLIPS 100000000L
#define MAX_VARIABLES 1000000
#define SEED 1994

/* The variants that studies use define these first. */
#ifndef FLIPS_PER_TRY
#define FLIPS_PER_TRY MAX_FLIPS
#endif
#ifndef STARTS_ALL_TRUE
#define STARTS_ALL_TRUE false
#endif

static long steps;

static void start_try(void) {
  for (int variable = 0; variable < variable_count; variable++) {
    bool value = STARTS_ALL_TRUE || random_below(2) == 0;
    is_true[2 * variable] = value;
    is_true[2 * variable + 1] = !value;
  }
  count_supports();
}

static bool search(void) {
  index_occurrences();
  is_true = allocate(2 * variable_count, sizeof(bool));
  allocate_walk();
  long limit = flip_limit(variable_count, MAX_FLIPS);
  do {
    start_try();
    long end = steps + FLIPS_PER_TRY < limit ? steps + FLIPS_PER_TRY : limit;
    for (; false_count > 0 && steps < end; steps++)
      flip(pick_literal(false_clauses[random_below(false_count)], NOISE));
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
