/* The clauses as the lanes read them.
 *
 * A state is an array with, for each literal, the lanes in which it is false. One more literal,
 * which the walk keeps false, pads clauses.
 *
 * Short clauses get unrolled kernels, and they alone guide the walk and the branching. Long ones
 * seldom matter, and are only propagated and checked.
 */
#pragma once

#include "formula.h"

enum {
  MAX_SHORT = 8,
  MIN_LONG = 7,    /* lengths from here to MAX_SHORT count as long... */
  LONG_SHARE = 10, /* ...while they rule out under a tenth of what the formula does */
  STATE_SIZE = MAX_LITERALS + 3 * 32, /* with room for the padding, and for a node's tags */
  PLACE_STEP = VECTOR_BYTES / 8,
};

/* A place is a literal's offset in a state, in the 8-byte units that an address can scale by. */
typedef struct {
  uint16_t places[MAX_SHORT];
} Clause;

static struct {
  Clause *clauses;               /* the short ones by length, from number 1 */
  int length_end[MAX_SHORT + 1]; /* one past the last clause of each length */
  int longest;                   /* of the short lengths */
  int typical;                   /* the length that rules out the most */
  int *long_clauses;             /* as numbered in `formula` */
  int long_count;
  uint32_t *occurrences; /* each literal's short clauses, filled up with 0 to a multiple of 4 */
  Clause *rotated;       /* a copy of each of those, with the literal first */
  uint32_t list_start[MAX_LITERALS + 1];
  uint32_t list_end[MAX_LITERALS]; /* before the filling */
} database;

INLINE Vector *at(Vector *state, size_t place) { return (Vector *)((uint64_t *)state + place); }

/* The entry of a literal's negation, in a state that is aligned to two vectors. */
INLINE Vector *opposite(Vector *entry) { return (Vector *)((uintptr_t)entry ^ VECTOR_BYTES); }

static void set_padding(Vector *state) {
  state[2 * formula.variables] = ALL;
  state[2 * formula.variables + 1] = NONE;
}

/* Sets `typical` and `longest`, by the share of assignments that each length rules out. */
static void measure_lengths(const int *counts) {
  static long shares[MAX_SHORT + 1]; /* on the stack, gcc 12's AddressSanitizer misaligns it */
  long total = 0;
  for (int length = 1; length <= MAX_SHORT; length++) {
    shares[length] = (long)counts[length] << (MAX_SHORT - length);
    total += shares[length];
  }
  database.typical = 1;
  for (int length = 2; length <= MAX_SHORT; length++)
    if (shares[length] > shares[database.typical]) database.typical = length;
  int length = MAX_SHORT;
  for (long dropped = 0; length > 1; length--) {
    dropped += shares[length];
    if (shares[length] && (length < MIN_LONG || LONG_SHARE * dropped > total)) break;
  }
  database.longest = length;
}

/* Sorts out the clauses by length, and counts each literal's occurrences into `list_end`. */
static void sort_clauses(const int *counts) {
  static Buffer clause_buffer, long_buffer;
  int next[MAX_SHORT + 1];
  database.length_end[0] = 1;
  for (int length = 1; length <= MAX_SHORT; length++) {
    next[length] = database.length_end[length - 1];
    database.length_end[length] = next[length] + (length <= database.longest ? counts[length] : 0);
  }
  database.clauses = reserve(&clause_buffer, database.length_end[MAX_SHORT] * sizeof(Clause));
  database.long_clauses = reserve(&long_buffer, formula.clauses * sizeof(int));
  database.long_count = 0;
  memset(database.list_end, 0, 2 * formula.variables * sizeof(uint32_t));
  Clause padding;
  for (int position = 0; position < MAX_SHORT; position++)
    padding.places[position] = 2 * formula.variables * PLACE_STEP;
  for (int clause = 0; clause < formula.clauses; clause++) {
    int length = clause_length(clause);
    if (length > database.longest) {
      database.long_clauses[database.long_count++] = clause;
      continue;
    }
    const uint16_t *literals = formula.literals + formula.starts[clause];
    Clause *target = database.clauses + next[length]++;
    *target = padding;
    for (int position = 0; position < length; position++) {
      target->places[position] = literals[position] * PLACE_STEP;
      database.list_end[literals[position]]++;
    }
  }
}

static void list_occurrences(void) {
  static Buffer occurrence_buffer, rotated_buffer;
  uint32_t total = 0;
  for (int literal = 0; literal < 2 * formula.variables; literal++) {
    database.list_start[literal] = total;
    total += (database.list_end[literal] + 3) / 4 * 4;
    database.list_end[literal] = database.list_start[literal];
  }
  database.list_start[2 * formula.variables] = total;
  uint32_t *occurrences = reserve(&occurrence_buffer, total * sizeof(uint32_t));
  Clause *rotated = reserve(&rotated_buffer, total * sizeof(Clause));
  memset(occurrences, 0, total * sizeof(uint32_t));
  for (int length = 1, number = 1; length <= database.longest; length++)
    for (int end = database.length_end[length]; number < end; number++) {
      const Clause *clause = database.clauses + number;
      for (int position = 0; position < length; position++) {
        uint32_t index = database.list_end[clause->places[position] / PLACE_STEP]++;
        occurrences[index] = number;
        rotated[index] = *clause;
        rotated[index].places[position] = clause->places[0];
        rotated[index].places[0] = clause->places[position];
      }
    }
  database.occurrences = occurrences;
  database.rotated = rotated;
}

static void build_database(void) {
  int counts[MAX_SHORT + 1] = {0};
  for (int clause = 0; clause < formula.clauses; clause++)
    if (clause_length(clause) <= MAX_SHORT) counts[clause_length(clause)]++;
  measure_lengths(counts);
  sort_clauses(counts);
  list_occurrences();
}

/* Takes the model from one of `lanes`, which satisfy the short clauses, if it satisfies the long
 * ones too. */
static bool take_model(const Vector *state, Vector lanes) {
  for (int index = 0; index < database.long_count && nonzero_words(lanes); index++) {
    int clause = database.long_clauses[index];
    Vector satisfied = NONE;
    for (uint32_t next = formula.starts[clause]; next < formula.starts[clause + 1]; next++)
      satisfied |= state[formula.literals[next] ^ 1];
    lanes &= satisfied;
  }
  if (!nonzero_words(lanes)) return false;
  int word = __builtin_ctz(nonzero_words(lanes));
  int bit = __builtin_ctz(lanes[word]);
  for (int variable = 0; variable < formula.variables; variable++)
    model[variable] = state[2 * variable + 1][word] >> bit & 1;
  return true;
}
