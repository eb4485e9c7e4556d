/* Unit propagation in every lane, by sweeps over all the clauses. */
#pragma once

#include "clauses.h"

/* The short clauses by length, in runs that have the same first literal. */
static Clause *sweep_order;

/* Orders the clauses of one length. Each run takes the literal that most of the rest share, so
 * the runs are long, and shrink steadily enough for the branch predictor. */
static void plan_runs(int length, bool *placed) {
  const uint32_t first = database.length_end[length - 1];
  const uint32_t end = database.length_end[length];
  if (first == end) return;
  int counts[MAX_LITERALS];
  memset(counts, 0, 2 * formula.variables * sizeof(int));
  for (uint32_t clause = first; clause < end; clause++)
    for (int position = 0; position < length; position++)
      counts[database.clauses[clause].places[position] / PLACE_STEP]++;
  Clause *target = sweep_order + first;
  while (target < sweep_order + end) {
    int most = 0;
    for (int literal = 0; literal < 2 * formula.variables; literal++)
      most = counts[literal] > most ? counts[literal] : most;
    for (int literal = 0; literal < 2 * formula.variables; literal++) {
      if (counts[literal] < most) continue;
      for (uint32_t index = database.list_start[literal]; counts[literal]; index++) {
        uint32_t clause = database.occurrences[index];
        if (placed[clause]) continue;
        placed[clause] = true;
        *target++ = database.rotated[index];
        for (int position = 0; position < length; position++)
          counts[database.rotated[index].places[position] / PLACE_STEP]--;
      }
    }
  }
}

static void plan_sweeps(void) {
  static Buffer order_buffer, placed_buffer;
  size_t count = database.length_end[MAX_SHORT];
  sweep_order = reserve(&order_buffer, count * sizeof(Clause));
  bool *placed = memset(reserve(&placed_buffer, count), false, count);
  for (int length = 1; length <= MAX_SHORT; length++) plan_runs(length, placed);
}

/* Propagates one clause in a state, and returns the lanes that falsify it. The first literal's
 * entries are in registers. A clause loads before it stores, lest the processor guess that each
 * load must wait for the store before. */
INLINE Vector visit_clause(Vector *state, const Clause *clause, Vector first_false,
                           Vector *first_true, const int length) {
  Vector *entries[MAX_SHORT];
  Vector is_false[MAX_SHORT] = {first_false};
  Vector is_true[MAX_SHORT];
  Vector all_false = first_false;
  Vector unit = ALL; /* at most one literal is not false */
  UNROLLED
  for (int position = 1; position < length; position++) {
    is_false[position] = *at(state, clause->places[position]);
    entries[position] = at(state, clause->places[position] ^ PLACE_STEP);
    is_true[position] = *entries[position];
    if (position == 2)
      unit = majority(is_false[0], is_false[1], is_false[2]);
    else
      unit = all_false | (unit & is_false[position]);
    all_false &= is_false[position];
  }
  *first_true = or_and_not(*first_true, unit, first_false);
  UNROLLED
  for (int position = 1; position < length; position++)
    *entries[position] = or_and_not(is_true[position], unit, is_false[position]);
  return all_false;
}

/* A clause often waits for what the one before has stored, so a second state comes cheap. */
INLINE void sweep_length(Vector *states, Vector *conflicts, const int count, const int length) {
  const Clause *next = sweep_order + database.length_end[length - 1];
  const Clause *end = sweep_order + database.length_end[length];
  while (next < end) {
    const size_t shared = next->places[0];
    Vector is_false[2];
    Vector is_true[2];
    UNROLLED
    for (int index = 0; index < count; index++) {
      is_false[index] = *at(states + index * STATE_SIZE, shared);
      is_true[index] = *at(states + index * STATE_SIZE, shared ^ PLACE_STEP);
    }
    do {
      Clause clause;
      UNROLLED
      for (int position = 1; position < length; position++)
        clause.places[position] = next->places[position];
      UNROLLED
      for (int index = 0; index < count; index++)
        conflicts[index] |= visit_clause(states + index * STATE_SIZE, &clause, is_false[index],
                                         is_true + index, length);
    } while (++next < end && next->places[0] == shared);
    UNROLLED
    for (int index = 0; index < count; index++)
      *at(states + index * STATE_SIZE, shared ^ PLACE_STEP) = is_true[index];
  }
}

INLINE void sweep_states(Vector *states, Vector *live, const int count) {
  Vector conflicts[2] = {0};
  UNROLLED
  for (int length = 1; length <= MAX_SHORT; length++)
    sweep_length(states, conflicts, count, length);
  for (int index = 0; index < count; index++) live[index] &= ~conflicts[index];
}

/* Visits each short clause once, in one state or in two that follow each other. The lanes that
 * falsify a clause are no longer live. */
OUTLINE void sweep_short(Vector *states, Vector *live, int count) {
  if (count == 2)
    sweep_states(states, live, 2);
  else
    sweep_states(states, live, 1);
}

static Vector sweep_long(Vector *state) {
  Vector conflicts = NONE;
  for (int index = 0; index < database.long_count; index++) {
    const uint16_t *first = formula.literals + formula.starts[database.long_clauses[index]];
    const uint16_t *end = formula.literals + formula.starts[database.long_clauses[index] + 1];
    Vector all_false = ALL;
    Vector unit = ALL;
    for (const uint16_t *literal = first; literal < end; literal++) {
      unit = or_and(all_false, unit, state[*literal]);
      all_false &= state[*literal];
    }
    conflicts |= all_false;
    if (!nonzero_words(unit)) continue;
    for (const uint16_t *literal = first; literal < end; literal++)
      state[*literal ^ 1] = or_and_not(state[*literal ^ 1], unit, state[*literal]);
  }
  return conflicts;
}
