/* The walk: a local search in every lane.
 *
 * A pass offers each variable a flip. A lane takes it if it breaks no clause. If it mends a clause,
 * it may also break some, up to an allowance that is drawn anew for each offer.
 */
#pragma once

#include "clauses.h"

enum {
  MAX_BREAKS = 3, /* the largest allowance. The smallest is 1. */
  MAX_MENDS = 3,  /* further mended clauses do not add to it */
  DRAWS = 100,
};

/* By the typical length of a clause, and for a flip that mends one, two or three clauses: how often
 * it may break two, and how often three, in percent. Fitted to random formulas at the threshold. */
static const uint8_t noise_percent[MAX_SHORT + 1][MAX_MENDS][MAX_BREAKS - 1] = {
    [1 ... 3] = {{16, 2}, {100, 100}, {100, 100}},
    [4] = {{25, 3}, {100, 25}, {100, 100}},
    [5] = {{24, 4}, {100, 34}, {100, 100}},
    [6] = {{33, 6}, {100, 20}, {100, 70}},
    [7 ... MAX_SHORT] = {{40, 8}, {90, 19}, {100, 60}},
};

static struct {
  Vector state[STATE_SIZE];
  uint64_t random;
  uint8_t allowances[DRAWS][MAX_MENDS];
} walk;

static uint32_t random_word(void) {
  walk.random = walk.random * 6364136223846793005u + 1442695040888963407u;
  return walk.random >> 32;
}

static void start_walk(void) {
  for (int draw = 0; draw < DRAWS; draw++)
    for (int mends = 0; mends < MAX_MENDS; mends++) {
      const uint8_t *percent = noise_percent[database.typical][mends];
      walk.allowances[draw][mends] = 1 + (draw < percent[0]) + (draw < percent[1]);
    }
  walk.random = 0;
  for (int variable = 0; variable < formula.variables; variable++) {
    for (int word = 0; word < WORDS; word++) walk.state[2 * variable][word] = random_word();
    walk.state[2 * variable + 1] = ~walk.state[2 * variable];
  }
  set_padding(walk.state);
  /* Lists are read in pairs. One of odd length ends with a clause that is always satisfied. */
  Clause satisfied;
  for (int position = 0; position < MAX_SHORT; position++)
    satisfied.places[position] = (2 * formula.variables + 1) * PLACE_STEP;
  for (int literal = 0; literal < 2 * formula.variables; literal++)
    if (database.list_end[literal] % 2) database.rotated[database.list_end[literal]] = satisfied;
}

/* A count up to three, and the lanes that have passed it. */
typedef struct {
  Vector ones, twos, more;
} Count;

INLINE Vector others_false(const Clause *clause, const int length) {
  Vector is_false = ALL;
  UNROLLED
  for (int position = 1; position < length; position++)
    is_false &= *at(walk.state, clause->places[position]);
  return is_false;
}

INLINE void count_pair(Count *count, const Clause *pair, const int length) {
  Vector carry = add_bits(&count->ones, others_false(pair, length), others_false(pair + 1, length));
  count->more = or_and(count->more, count->twos, carry);
  count->twos ^= carry;
}

/* Sets more_than[n] to the lanes in which more than n clauses depend on the literal alone. */
INLINE void count_dependents(Vector *more_than, int literal, const int length) {
  Count count = {0};
  const Clause *pair = database.rotated + database.list_start[literal];
  const Clause *end = database.rotated + database.list_end[literal];
  /* Shorter clauses come first, and need not read all of their padding. */
  const int padding = 2 * formula.variables * PLACE_STEP;
  for (; length > 4 && pair < end && pair[1].places[length - 2] == padding; pair += 2)
    count_pair(&count, pair, length - 2);
  for (; pair < end; pair += 2) count_pair(&count, pair, length);
  more_than[1] = count.more | count.twos;
  more_than[0] = more_than[1] | count.ones;
  more_than[2] = count.more | (count.twos & count.ones);
  more_than[3] = count.more;
}

/* Returns the lanes that met no false clause, and so hold models. */
INLINE Vector walk_once(const int length) {
  Vector unsatisfied = NONE;
  for (int variable = 0; variable < formula.variables; variable++) {
    Vector *pair = walk.state + 2 * variable;
    Vector was_false = pair[0];
    Vector want_true[MAX_BREAKS + 1];
    Vector want_false[MAX_BREAKS + 1];
    count_dependents(want_true, 2 * variable, length);
    count_dependents(want_false, 2 * variable + 1, length);
    Vector breaks[MAX_BREAKS + 1];
    UNROLLED
    for (int count = 0; count <= MAX_BREAKS; count++)
      breaks[count] = choose(was_false, want_false[count], want_true[count]);
    const uint8_t *allowances = walk.allowances[random_word() % DRAWS];
    Vector flip = ~breaks[0];
    UNROLLED
    for (int count = 0; count < MAX_MENDS; count++) {
      Vector mends = choose(was_false, want_true[count], want_false[count]);
      flip = or_and_not(flip, mends, breaks[allowances[count]]);
      if (count == 0) unsatisfied |= mends;
    }
    pair[0] = was_false ^ flip;
    pair[1] = ~pair[0];
  }
  return ~unsatisfied;
}

OUTLINE Vector walk_pass(void) {
  if (database.longest <= 3) return walk_once(3);
  if (database.longest == 4) return walk_once(4);
  if (database.longest == 5) return walk_once(5);
  if (database.longest == 6) return walk_once(6);
  if (database.longest == 7) return walk_once(7);
  return walk_once(MAX_SHORT);
}

static bool run_walk(long passes) {
  for (; passes > 0; passes--) {
    steps += formula.variables;
    if (take_model(walk.state, walk_pass())) return true;
  }
  return false;
}
