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

/* Propagates the clauses of one length, and adds the lanes that falsify one to `conflicts`.
 * Memory traffic is the limit, so a run keeps its first literal in registers. A clause loads
 * before it stores, lest the processor guess that each load must wait for the store before. */
INLINE Vector sweep_length(Vector *state, Vector conflicts, const int length) {
  const Clause *clause = sweep_order + database.length_end[length - 1];
  const Clause *end = sweep_order + database.length_end[length];
  while (clause < end) {
    const size_t shared = clause->places[0];
    Vector *entries[MAX_SHORT];
    Vector is_false[MAX_SHORT];
    Vector is_true[MAX_SHORT];
    entries[0] = at(state, shared);
    is_false[0] = *entries[0];
    is_true[0] = *opposite(entries[0]);
    do {
      Vector all_false = is_false[0];
      Vector unit = ALL; /* at most one literal is not false */
      UNROLLED
      for (int position = 1; position < length; position++) {
        entries[position] = at(state, clause->places[position]);
        is_false[position] = *entries[position];
        is_true[position] = *opposite(entries[position]);
        if (position == 2)
          unit = majority(is_false[0], is_false[1], is_false[2]);
        else
          unit = all_false | (unit & is_false[position]);
        all_false &= is_false[position];
      }
      conflicts |= all_false;
      is_true[0] = or_and_not(is_true[0], unit, is_false[0]);
      UNROLLED
      for (int position = 1; position < length; position++)
        *opposite(entries[position]) = or_and_not(is_true[position], unit, is_false[position]);
    } while (++clause < end && clause->places[0] == shared);
    *opposite(entries[0]) = is_true[0];
  }
  return conflicts;
}

/* Visits each short clause once. Returns the lanes that falsify one. */
OUTLINE Vector sweep_short(Vector *state) {
  Vector conflicts = NONE;
  UNROLLED
  for (int length = 1; length <= MAX_SHORT; length++)
    conflicts = sweep_length(state, conflicts, length);
  return conflicts;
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
