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

#include "track/propagation.h"

#define MAX_VARIABLES 1000000
#define SEED 1986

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
