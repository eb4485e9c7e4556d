/* The walk: a local search in every lane. */
#pragma once

#include "clauses.h"

enum {
  WALK_COUNTS = 3,    /* clauses are counted up to this many */
  NOISE_PERCENT = 20, /* how often a flip may break two clauses to mend one */
};

static struct {
  Vector state[STATE_SIZE];
  uint64_t random;
} walk;

static uint32_t random_word(void) {
  walk.random = walk.random * 6364136223846793005u + 1442695040888963407u;
  return walk.random >> 32;
}

static void start_walk(void) {
  walk.random = 0;
  for (int variable = 0; variable < formula.variables; variable++) {
    for (int word = 0; word < WORDS; word++) walk.state[2 * variable][word] = random_word();
    walk.state[2 * variable + 1] = ~walk.state[2 * variable];
  }
  walk.state[2 * formula.variables] = ALL;
}

/* Sets more_than[n] to the lanes in which more than n clauses depend on the literal alone. */
INLINE void count_dependents(Vector *more_than, int literal, const int length) {
  UNROLLED
  for (int count = 0; count < WALK_COUNTS; count++) more_than[count] = NONE;
  const Clause *clause = database.rotated + database.list_start[literal];
  for (const Clause *end = database.rotated + database.list_end[literal]; clause < end; clause++) {
    Vector is_false = ALL;
    UNROLLED
    for (int position = 1; position < length; position++)
      is_false &= *at(walk.state, clause->places[position]);
    UNROLLED
    for (int count = WALK_COUNTS - 1; count > 0; count--)
      more_than[count] = or_and(more_than[count], more_than[count - 1], is_false);
    more_than[0] |= is_false;
  }
}

/* Offers every variable a flip. A lane takes it if it breaks no more clauses than it mends.
 * Returns the lanes that met no false clause, and so hold models. */
INLINE Vector walk_once(const int length) {
  Vector unsatisfied = NONE;
  for (int variable = 0; variable < formula.variables; variable++) {
    Vector *pair = walk.state + 2 * variable;
    Vector was_false = pair[0];
    Vector want_true[WALK_COUNTS];
    Vector want_false[WALK_COUNTS];
    count_dependents(want_true, 2 * variable, length);
    count_dependents(want_false, 2 * variable + 1, length);
    Vector mends[WALK_COUNTS];
    Vector breaks[WALK_COUNTS];
    UNROLLED
    for (int count = 0; count < WALK_COUNTS; count++) {
      mends[count] = choose(was_false, want_true[count], want_false[count]);
      breaks[count] = choose(was_false, want_false[count], want_true[count]);
    }
    Vector flip = ~breaks[0];
    UNROLLED
    for (int count = 1; count < WALK_COUNTS; count++)
      flip = or_and_not(flip, mends[count - 1], breaks[count]);
    if (random_word() % 100 < NOISE_PERCENT) flip = or_and_not(flip, mends[0], breaks[2]);
    pair[0] = was_false ^ flip;
    pair[1] = ~pair[0];
    unsatisfied |= mends[0];
  }
  return ~unsatisfied;
}

OUTLINE Vector walk_pass(void) {
  if (database.longest <= 3) return walk_once(3);
  if (database.longest == 4) return walk_once(4);
  if (database.longest == 5) return walk_once(5);
  if (database.longest == 6) return walk_once(6);
  return walk_once(MAX_SHORT);
}

static bool run_walk(long passes) {
  for (; passes > 0; passes--) {
    steps += formula.variables;
    if (take_model(walk.state, walk_pass())) return true;
  }
  return false;
}
