/* Turns a search tree into a proof.
 *
 * Lanes do not know why they assigned a literal, so the search records only its decisions. The
 * replay goes through them again, one node at a time, and now with a lane for each clause. Below
 * each decision it writes one lemma: the earlier literals that the subtree's refutation needed.
 */
#pragma once

#include "proof.h"

/* ---- The record --------------------------------------------------------------------------- */

/* Branch 0 is the root. A split's literal is true in an even branch, and false in the next. */
typedef struct {
  uint32_t first_child; /* 0 where propagation refutes the branch */
  uint32_t literal;
} Branch;

static struct {
  Buffer buffer;
  Branch *branches;
  uint32_t count;
} record;

static void start_record(void) {
  record.branches = reserve(&record.buffer, sizeof(Branch));
  record.branches[0] = (Branch){0};
  record.count = 2;
}

/* Returns the branch in which the literal is true. */
static uint32_t record_split(uint32_t branch, int literal) {
  uint32_t child = record.count;
  record.count += 2;
  if (!record.count) abort();
  record.branches = enlarge(&record.buffer, record.count * sizeof(Branch));
  record.branches[branch] = (Branch){child, literal};
  record.branches[child] = record.branches[child + 1] = (Branch){0};
  return child;
}

/* ---- Propagation -------------------------------------------------------------------------- */

enum { POSITION_WORDS = MAX_VARIABLES / 64 + 1, NO_CONFLICT = -1, NO_CLAUSE = -2 };

/* A clause of false literals, as their positions on the trail. */
typedef struct {
  int number;
  uint64_t positions[POSITION_WORDS];
} Lemma;

/* For each vector of clauses, a level's counters are: the clauses that are neither satisfied nor
 * unit, and then the binary digits of their number of free literals, less two. */
static struct {
  int vectors;
  int digits;
  int words;       /* of a lemma's positions */
  Vector *holders; /* for each literal, its clauses */
  bool is_false[MAX_LITERALS];
  uint16_t position_of[MAX_VARIABLES];
  int assigned;
  int propagated;
  int trail[MAX_VARIABLES];
  int reasons[MAX_VARIABLES];      /* by position: a clause, or NO_CLAUSE */
  Lemma lemmas[MAX_VARIABLES + 1]; /* by position: the reason, where it is no clause */
} replay;

static int counter_size(void) { return replay.vectors * (1 + replay.digits); }

static void push_literal(int literal, int reason) {
  replay.is_false[literal ^ 1] = true;
  replay.position_of[literal / 2] = replay.assigned;
  replay.reasons[replay.assigned] = reason;
  replay.trail[replay.assigned++] = literal;
}

static void pop_literals(int assigned) {
  for (int position = assigned; position < replay.assigned; position++)
    replay.is_false[replay.trail[position] ^ 1] = false;
  replay.assigned = replay.propagated = assigned;
}

/* Assigns the one literal of a clause that is not false. False if there is none. */
INLINE bool assign_unit(int clause) {
  int unit = -1;
  for (uint32_t next = formula.starts[clause]; next < formula.starts[clause + 1]; next++)
    unit = replay.is_false[formula.literals[next]] ? unit : formula.literals[next];
  if (unit < 0) return false;
  if (!replay.is_false[unit ^ 1]) push_literal(unit, clause);
  return true;
}

/* Returns a false clause, or NO_CONFLICT. */
static int propagate_counters(Vector *counters) {
  const int vectors = replay.vectors;
  const int digits = replay.digits;
  while (replay.propagated < replay.assigned) {
    int literal = replay.trail[replay.propagated++];
    const Vector *satisfied = replay.holders + (size_t)literal * vectors;
    const Vector *shortened = replay.holders + (size_t)(literal ^ 1) * vectors;
    Vector *counter = counters;
    for (int vector = 0; vector < vectors; vector++, counter += 1 + digits) {
      Vector open = counter[0] & ~satisfied[vector];
      Vector borrow = open & shortened[vector];
      for (int digit = 1; digit <= digits; digit++) {
        counter[digit] ^= borrow;
        borrow &= counter[digit];
      }
      counter[0] = open ^ borrow;
      for (unsigned words = nonzero_words(borrow); words; words &= words - 1) {
        int word = __builtin_ctz(words);
        for (uint32_t bits = borrow[word]; bits; bits &= bits - 1) {
          int clause = vector * LANES + word * 32 + __builtin_ctz(bits);
          if (!assign_unit(clause)) return clause;
        }
      }
    }
  }
  return NO_CONFLICT;
}

/* ---- Lemmas ------------------------------------------------------------------------------- */

static void add_positions(Lemma *lemma, int clause) {
  for (uint32_t next = formula.starts[clause]; next < formula.starts[clause + 1]; next++) {
    unsigned position = replay.position_of[formula.literals[next] / 2];
    lemma->positions[position / 64] |= UINT64_C(1) << position % 64;
  }
}

static bool has_position(const Lemma *lemma, unsigned position) {
  return lemma->positions[position / 64] >> position % 64 & 1;
}

/* Removes and returns the last position, or returns -1 if it is below `first`. */
static int take_last_position(Lemma *lemma, int first) {
  for (int word = replay.words - 1; word >= 0; word--) {
    if (!lemma->positions[word]) continue;
    int position = 64 * word + 63 - __builtin_clzll(lemma->positions[word]);
    if (position < first) break;
    lemma->positions[word] ^= UINT64_C(1) << position % 64;
    return position;
  }
  return -1;
}

/* Resolves away the positions from `first` on, and writes what is left as a new lemma. */
static void derive(Lemma *lemma, int first) {
  static int hints[MAX_VARIABLES + 1];
  int count = 0;
  hints[count++] = lemma->number;
  for (int position; (position = take_last_position(lemma, first)) >= 0;) {
    int clause = replay.reasons[position];
    if (clause == NO_CLAUSE) {
      const Lemma *reason = &replay.lemmas[position];
      hints[count++] = reason->number;
      for (int word = 0; word < replay.words; word++)
        lemma->positions[word] |= reason->positions[word];
    } else {
      hints[count++] = formula.numbers[clause];
      add_positions(lemma, clause);
    }
    lemma->positions[position / 64] ^= UINT64_C(1) << position % 64;
  }
  lemma->number = begin_lemma();
  for (int word = 0; word < replay.words; word++)
    for (uint64_t bits = lemma->positions[word]; bits; bits &= bits - 1)
      write_literal(replay.trail[64 * word + __builtin_ctzll(bits)] ^ 1);
  end_list();
  while (count) write_clause_number(hints[--count]);
  end_list();
}

static void set_to_clause(Lemma *lemma, int clause) {
  *lemma = (Lemma){.number = formula.numbers[clause]};
  add_positions(lemma, clause);
}

/* Deletes the lemmas that are reasons from `first` on, and one more unless that is 0. */
static void delete_reasons(int first, int another) {
  static int numbers[MAX_VARIABLES + 1];
  int count = 0;
  for (int position = first; position < replay.assigned; position++) {
    numbers[count] = replay.lemmas[position].number;
    count += replay.reasons[position] == NO_CLAUSE;
  }
  if (another) numbers[count++] = another;
  delete_clauses(numbers, count);
}

/* Refutes a branch, and leaves a lemma without the positions from `first` on. The first child of
 * a split gets a level of its own; its lemma then implies the second child in this level. */
static void refute(Lemma *lemma, uint32_t branch, Vector *counters, int first) {
  int spent = 0;
  for (;;) {
    int conflict = propagate_counters(counters);
    if (conflict != NO_CONFLICT) {
      set_to_clause(lemma, conflict);
      break;
    }
    Branch split = record.branches[branch];
    if (!split.first_child) abort();
    /* The replay may have propagated further than the lane did. */
    branch = split.first_child + !replay.is_false[split.literal ^ 1];
    if (replay.is_false[split.literal] || replay.is_false[split.literal ^ 1]) continue;
    int position = replay.assigned;
    Vector *below = counters + counter_size();
    for (int index = 0; index < counter_size(); index++) below[index] = counters[index];
    push_literal(split.literal, NO_CLAUSE);
    refute(lemma, split.first_child, below, position + 1);
    pop_literals(position);
    if (!has_position(lemma, position)) {
      spent = lemma->number;
      break;
    }
    replay.lemmas[position] = *lemma;
    push_literal(split.literal ^ 1, NO_CLAUSE);
  }
  derive(lemma, first);
  if (first) delete_reasons(first, spent);
}

static void add_lane(Vector *vector, int clause) {
  (*vector)[clause % LANES / 32] |= 1u << clause % 32;
}

/* Returns the root's counters, with room after them for every level. */
static Vector *start_replay(void) {
  static Buffer holder_buffer, counter_buffer;
  replay.vectors = (formula.clauses + LANES - 1) / LANES;
  replay.words = formula.variables / 64 + 1;
  replay.digits = 0;
  for (int clause = 0; clause < formula.clauses; clause++)
    while (clause_length(clause) - 2 >= 1 << replay.digits) replay.digits++;
  size_t size = sizeof(Vector) * replay.vectors * 2 * formula.variables;
  replay.holders = memset(reserve(&holder_buffer, size), 0, size);
  size = sizeof(Vector) * counter_size();
  Vector *counters = memset(reserve(&counter_buffer, size * (formula.variables + 1)), 0, size);
  for (int clause = 0; clause < formula.clauses; clause++) {
    if (clause_length(clause) == 1) continue;
    Vector *counter = counters + clause / LANES * (1 + replay.digits);
    add_lane(counter, clause);
    for (int digit = 0; digit < replay.digits; digit++)
      if ((clause_length(clause) - 2) >> digit & 1) add_lane(counter + 1 + digit, clause);
    for (uint32_t next = formula.starts[clause]; next < formula.starts[clause + 1]; next++)
      add_lane(replay.holders + formula.literals[next] * replay.vectors + clause / LANES, clause);
  }
  pop_literals(0);
  return counters;
}

/* Writes the proof of a tree whose branches are all refuted. */
static void replay_record(void) {
  Vector *counters = start_replay();
  Lemma lemma;
  for (int clause = 0; clause < formula.clauses; clause++) {
    if (clause_length(clause) > 1 || assign_unit(clause)) continue;
    set_to_clause(&lemma, clause);
    derive(&lemma, 0);
    return;
  }
  refute(&lemma, 0, counters, 0);
}
