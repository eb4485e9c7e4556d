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

/* Where the literals of a clause are, and their negations, in the first state. */
typedef struct {
  Vector *is_false[MAX_SHORT];
  Vector *is_true[MAX_SHORT];
} Entries;

INLINE Entries find_entries(Vector *state, const Clause *clause, const int length) {
  Entries entries;
  UNROLLED
  for (int position = 1; position < length; position++) {
    entries.is_false[position] = at(state, clause->places[position]);
    entries.is_true[position] = opposite(entries.is_false[position]);
    /* Else gcc computes the addresses again for the second state. */
    __asm__("" : "+r"(entries.is_false[position]));
  }
  return entries;
}

/* Makes each literal of a clause true where the others are false. The first literal's entries are
 * in registers. A clause loads before it stores, lest the processor guess that each load must wait
 * for the store before. */
INLINE void visit_clause(const Entries *entries, const int offset, Vector first_false,
                         Vector *first_true, const int length) {
  Vector is_false[MAX_SHORT] = {first_false};
  Vector is_true[MAX_SHORT] = {*first_true};
  UNROLLED
  for (int position = 1; position < MAX_SHORT; position++) {
    is_false[position] = position < length ? entries->is_false[position][offset] : ALL;
    if (position < length) is_true[position] = entries->is_true[position][offset];
  }
  /* The others are a literal's neighbour, the next pair, and the other four. */
  Vector pairs[MAX_SHORT / 2];
  UNROLLED
  for (int pair = 0; pair < MAX_SHORT / 2; pair++)
    pairs[pair] = is_false[2 * pair] & is_false[2 * pair + 1];
  const Vector fours[] = {pairs[0] & pairs[1], pairs[2] & pairs[3]};
  UNROLLED
  for (int position = 0; position < length; position++) {
    Vector *target = position ? entries->is_true[position] + offset : first_true;
    Vector farther = pairs[position / 2 ^ 1] & fours[position / 4 ^ 1];
    if ((position ^ 1) < length)
      *target = or_and(is_true[position], is_false[position ^ 1], farther);
    else
      *target = is_true[position] | farther;
  }
}

/* A clause often waits for what the one before has stored, so a second state comes cheap. */
INLINE void sweep_length(Vector *states, const int count, const int length) {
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
      const Entries entries = find_entries(states, next, length);
      UNROLLED
      for (int index = 0; index < count; index++)
        visit_clause(&entries, index * STATE_SIZE, is_false[index], is_true + index, length);
    } while (++next < end && next->places[0] == shared);
    UNROLLED
    for (int index = 0; index < count; index++)
      *at(states + index * STATE_SIZE, shared ^ PLACE_STEP) = is_true[index];
  }
}

INLINE void sweep_states(Vector *states, const int count) {
  UNROLLED
  for (int length = 1; length <= MAX_SHORT; length++) sweep_length(states, count, length);
}

/* Visits each short clause once, in one state or in two that follow each other. A lane that
 * falsifies a clause is left with a variable that is both true and false. */
OUTLINE void sweep_short(Vector *states, int count) {
  if (count == 2)
    sweep_states(states, 2);
  else
    sweep_states(states, 1);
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
