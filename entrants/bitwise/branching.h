/* Each lane picks its branching variable, by arithmetic on numbers that are stored as one vector
 * for each binary digit. */
#pragma once

#include "stack.h"

/* A literal's weight is a sum over its open clauses, in which each free literal fewer counts
 * about four times as much. A plane holds, for each clause, the lanes where it earns one term. */
typedef enum {
  BINARY,  /* at most two free literals */
  TERNARY, /* at most three */
  CHAINED, /* a binary clause whose implications go on through another */
  MAX_PLANES,
} Plane;

enum { DIGITS = 6 };

static struct {
  Vector *terms; /* by clause, and then by plane */
  int planes;    /* in use */
} weighing;

/* Fills the planes for the clauses of one length, and adds the lanes with an open one. */
INLINE Vector classify_length(Vector any_open, const int length) {
  const Clause *clauses = database.clauses;
  Vector *terms = weighing.terms;
  const size_t planes = weighing.planes;
  const int end = database.length_end[length];
  for (int clause = database.length_end[length - 1]; clause < end; clause++) {
    Vector satisfied = NONE;
    Vector at_most[4]; /* literals that are not false */
    UNROLLED
    for (int count = 0; count < 4; count++) at_most[count] = ALL;
    UNROLLED
    for (int position = 0; position < length; position++) {
      size_t place = clauses[clause].places[position];
      Vector is_false = *at(tree.state, place);
      satisfied |= *opposite(at(tree.state, place));
      UNROLLED
      for (int count = 3; count > 0; count--)
        at_most[count] = at_most[count - 1] | (at_most[count] & is_false);
      at_most[0] &= is_false;
    }
    any_open |= ~satisfied;
    terms[clause * planes + BINARY] = at_most[2] & ~satisfied;
    terms[clause * planes + TERNARY] = at_most[3] & ~satisfied;
  }
  return any_open;
}

/* Fills the planes that go by length. Returns the lanes that have an open short clause. */
OUTLINE Vector classify(void) {
  Vector any_open = NONE;
  UNROLLED
  for (int length = 1; length <= MAX_SHORT; length++) any_open = classify_length(any_open, length);
  return any_open;
}

/* Marks the binary clauses in which each free literal, once true, makes another one a unit. */
OUTLINE void find_chains(void) {
  Vector *false_or_forcing = tree.decisions; /* not yet in use */
  Vector(*terms)[MAX_PLANES] = (void *)weighing.terms;
  const uint32_t *next = database.occurrences;
  for (int literal = 0; literal < 2 * formula.variables; literal++) {
    const uint32_t *end = database.occurrences + database.list_start[literal + 1];
    Vector lanes = tree.state[literal ^ 1];
    for (; next < end; next += 4)
      lanes |= terms[next[0]][BINARY] | terms[next[1]][BINARY] | terms[next[2]][BINARY] |
               terms[next[3]][BINARY];
    false_or_forcing[literal ^ 1] = lanes;
  }
  const Clause *clauses = database.clauses;
  UNROLLED
  for (int length = 1; length <= MAX_SHORT; length++) {
    const int end = database.length_end[length];
    for (int clause = database.length_end[length - 1]; clause < end; clause++) {
      Vector lanes = terms[clause][BINARY];
      UNROLLED
      for (int position = 0; position < length; position++)
        lanes &= *at(false_or_forcing, clauses[clause].places[position]);
      terms[clause][CHAINED] = lanes;
    }
  }
}

INLINE Vector add_bit(Vector *digit, Vector bit) {
  Vector carry = *digit & bit;
  *digit ^= bit;
  return carry;
}

/* Sums a literal's weight. The top digit sticks, so that an overflow still reads as large. Binary
 * clauses are rare enough to be counted as at most one in four. */
INLINE void weigh(Vector *sum, int literal, const size_t planes) {
  const uint32_t *next = database.occurrences + database.list_start[literal];
  const uint32_t *end = database.occurrences + database.list_start[literal + 1];
  UNROLLED
  for (int digit = 0; digit < DIGITS; digit++) sum[digit] = digit ? NONE : ALL;
  for (; next < end; next += 4) {
    const Vector *terms[4];
    UNROLLED
    for (int index = 0; index < 4; index++) terms[index] = weighing.terms + next[index] * planes;
    Vector first = add_bits(sum, terms[0][TERNARY], terms[1][TERNARY]);
    Vector second = add_bits(sum, terms[2][TERNARY], terms[3][TERNARY]);
    Vector fours = add_bits(sum + 1, first, second);
    Vector binary = terms[0][BINARY] | terms[1][BINARY] | terms[2][BINARY] | terms[3][BINARY];
    Vector eights = add_bits(sum + 2, fours, binary);
    Vector sixteens;
    if (planes > CHAINED) {
      Vector more = add_bits(sum + 2, terms[0][CHAINED] | terms[1][CHAINED],
                             terms[2][CHAINED] | terms[3][CHAINED]);
      sixteens = add_bits(sum + 3, eights, more);
    } else {
      sixteens = add_bit(sum + 3, eights);
    }
    sum[5] |= add_bit(sum + 4, sixteens);
  }
}

INLINE void multiply(Vector *product, const Vector *left, const Vector *right) {
  UNROLLED
  for (int digit = 0; digit < DIGITS; digit++) product[digit] = left[digit] & right[0];
  product[DIGITS] = NONE;
  UNROLLED
  for (int shift = 1; shift < DIGITS; shift++) {
    Vector carry = product[shift] & left[0] & right[shift];
    product[shift] ^= left[0] & right[shift];
    UNROLLED
    for (int digit = 1; digit < DIGITS; digit++)
      carry = add_bits(product + shift + digit, left[digit] & right[shift], carry);
    product[shift + DIGITS] = carry;
  }
}

INLINE Vector compare(const Vector *left, const Vector *right, const int digits) {
  Vector left_at_least_right = ALL;
  UNROLLED
  for (int digit = 0; digit < digits; digit++)
    left_at_least_right = at_least(left_at_least_right, left[digit], right[digit]);
  return left_at_least_right;
}

/* Marks in `decisions` each free variable whose product of weights is the lane's best so far,
 * on its heavier literal. */
INLINE void mark_records(Vector live, const size_t planes) {
  Vector best[2 * DIGITS];
  UNROLLED
  for (int digit = 0; digit < 2 * DIGITS; digit++) best[digit] = NONE;
  for (int literal = 0; literal < 2 * formula.variables; literal += 2) {
    Vector record = live & ~(tree.state[literal] | tree.state[literal + 1]);
    tree.decisions[literal] = NONE;
    tree.decisions[literal + 1] = NONE;
    if (!nonzero_words(record)) continue;
    Vector positive[DIGITS];
    Vector negative[DIGITS];
    Vector product[2 * DIGITS];
    weigh(positive, literal, planes);
    weigh(negative, literal + 1, planes);
    multiply(product, positive, negative);
    record &= compare(product, best, 2 * DIGITS);
    UNROLLED
    for (int digit = 0; digit < 2 * DIGITS; digit++)
      best[digit] = choose(record, product[digit], best[digit]);
    Vector prefer_true = compare(positive, negative, DIGITS);
    tree.decisions[literal] = record & prefer_true;
    tree.decisions[literal + 1] = record & ~prefer_true;
  }
}

/* Gives each live lane one decision, unless it has no free variable. */
OUTLINE void decide(Vector live) {
  if (weighing.planes == MAX_PLANES) {
    find_chains();
    mark_records(live, MAX_PLANES);
  } else {
    mark_records(live, CHAINED);
  }
  /* A lane's last record is its best. */
  Vector decided = NONE;
  for (int literal = 2 * formula.variables - 1; literal >= 0; literal--) {
    tree.decisions[literal] &= ~decided;
    decided |= tree.decisions[literal];
  }
}

/* With clauses of more than four literals, chains are too rare to pay. */
static void start_branching(void) {
  static Buffer term_buffer;
  weighing.planes = database.typical <= 4 ? MAX_PLANES : CHAINED;
  size_t size = weighing.planes * sizeof(Vector);
  weighing.terms = reserve(&term_buffer, database.length_end[MAX_SHORT] * size);
  memset(weighing.terms, 0, size); /* clause 0 fills up the lists */
}
