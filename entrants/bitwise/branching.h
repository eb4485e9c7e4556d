/* Each lane picks its branching variable, by arithmetic on numbers that are stored as one vector
 * for each binary digit. */
#pragma once

#include "clauses.h"

/* A literal's weight is a sum over its open clauses, in which each free literal fewer counts
 * about four times as much. A plane holds, for each clause, the lanes where it earns one term. */
typedef enum {
  BROAD,   /* planes of at most 2, 3, 4 and 5 free literals, for nodes near the root */
  NARROW,  /* planes of at most 2 and 3 */
  CHAINED, /* those two, and binary clauses whose implications go on through another */
} Weighting;

enum { MAX_PLANES = 4, MAX_DIGITS = 9, CHAIN_PLANE = 2 };

INLINE int plane_count(Weighting weighting) {
  return weighting == BROAD ? 4 : weighting == NARROW ? 2 : 3;
}

INLINE int digit_count(Weighting weighting) { return weighting == BROAD ? MAX_DIGITS : 6; }

/* The binary digit at which a plane is added. */
INLINE int plane_digit(Weighting weighting, int plane) {
  if (weighting == BROAD) return 6 - 2 * plane;
  return plane == 1 ? 0 : 2;
}

static struct {
  _Alignas(2 * VECTOR_BYTES) Vector state[STATE_SIZE];
  _Alignas(2 * VECTOR_BYTES) Vector sibling[STATE_SIZE];
  Vector decisions[STATE_SIZE]; /* for each literal, the lanes that try it first */
  Vector *planes[MAX_PLANES];
} tree;

/* Fills the planes for the clauses of one length, and adds the lanes with an open one. */
INLINE Vector classify_length(Vector any_open, const int length, const int planes) {
  const Clause *clauses = database.clauses;
  Vector *targets[MAX_PLANES];
  memcpy(targets, tree.planes, sizeof targets);
  const int end = database.length_end[length];
  for (int clause = database.length_end[length - 1]; clause < end; clause++) {
    Vector satisfied = NONE;
    Vector at_most[MAX_PLANES + 2]; /* literals that are not false */
    UNROLLED
    for (int count = 0; count < planes + 2; count++) at_most[count] = ALL;
    UNROLLED
    for (int position = 0; position < length; position++) {
      size_t place = clauses[clause].places[position];
      Vector is_false = *at(tree.state, place);
      satisfied |= *opposite(at(tree.state, place));
      UNROLLED
      for (int count = planes + 1; count > 0; count--)
        at_most[count] = at_most[count - 1] | (at_most[count] & is_false);
      at_most[0] &= is_false;
    }
    any_open |= ~satisfied;
    UNROLLED
    for (int plane = 0; plane < planes; plane++)
      targets[plane][clause] = at_most[plane + 2] & ~satisfied;
  }
  return any_open;
}

INLINE Vector classify_planes(const int planes) {
  Vector any_open = NONE;
  UNROLLED
  for (int length = 1; length <= MAX_SHORT; length++)
    any_open = classify_length(any_open, length, planes);
  return any_open;
}

/* Fills the planes that go by length. Returns the lanes that have an open short clause. */
OUTLINE Vector classify(Weighting weighting) {
  return weighting == BROAD ? classify_planes(4) : classify_planes(2);
}

/* Marks the binary clauses in which each free literal, once true, makes another one a unit. */
OUTLINE void find_chains(void) {
  Vector *false_or_forcing = tree.decisions; /* not yet in use */
  const Vector *binary = tree.planes[0];
  Vector *chained = tree.planes[CHAIN_PLANE];
  const uint32_t *next = database.occurrences;
  for (int literal = 0; literal < 2 * formula.variables; literal++) {
    const uint32_t *end = database.occurrences + database.list_start[literal + 1];
    Vector lanes = tree.state[literal ^ 1];
    for (; next < end; next += 4)
      lanes |= binary[next[0]] | binary[next[1]] | binary[next[2]] | binary[next[3]];
    false_or_forcing[literal ^ 1] = lanes;
  }
  const Clause *clauses = database.clauses;
  UNROLLED
  for (int length = 1; length <= MAX_SHORT; length++) {
    const int end = database.length_end[length];
    for (int clause = database.length_end[length - 1]; clause < end; clause++) {
      Vector lanes = binary[clause];
      UNROLLED
      for (int position = 0; position < length; position++)
        lanes &= *at(false_or_forcing, clauses[clause].places[position]);
      chained[clause] = lanes;
    }
  }
}

/* Adds two bits to a digit in every lane, and returns the carry. */
INLINE Vector add_bits(Vector *digit, Vector first, Vector second) {
  Vector carry = majority(*digit, first, second);
  *digit = parity(*digit, first, second);
  return carry;
}

/* Sums a literal's weight. The top digit sticks, so that an overflow still reads as large. */
INLINE void weigh(Vector *sum, int literal, const Weighting weighting) {
  const int top = digit_count(weighting) - 1;
  const uint32_t *next = database.occurrences + database.list_start[literal];
  const uint32_t *end = database.occurrences + database.list_start[literal + 1];
  /* Near the root, the list's length stands in for clauses that are too long for any plane. */
  const uint32_t initial = weighting == BROAD ? 1 + (end - next) / 4 : 1;
  UNROLLED
  for (int digit = 0; digit <= top; digit++) sum[digit] = NONE - (initial >> digit & 1);
  for (; next < end; next += 4) {
    UNROLLED
    for (int plane = 0; plane < plane_count(weighting); plane++) {
      const Vector *terms = tree.planes[plane];
      const int low = plane_digit(weighting, plane);
      Vector first = add_bits(sum + low, terms[next[0]], terms[next[1]]);
      Vector second = add_bits(sum + low, terms[next[2]], terms[next[3]]);
      Vector carry = add_bits(sum + low + 1, first, second);
      UNROLLED
      for (int digit = 0; digit < top; digit++) {
        if (digit < low + 2) continue;
        Vector before = sum[digit];
        sum[digit] ^= carry;
        carry &= before;
      }
      sum[top] |= carry;
    }
  }
}

INLINE void multiply(Vector *product, const Vector *left, const Vector *right, const int digits) {
  UNROLLED
  for (int digit = 0; digit < digits; digit++) product[digit] = left[digit] & right[0];
  product[digits] = NONE;
  UNROLLED
  for (int shift = 1; shift < digits; shift++) {
    Vector carry = product[shift] & left[0] & right[shift];
    product[shift] ^= left[0] & right[shift];
    UNROLLED
    for (int digit = 1; digit < digits; digit++)
      carry = add_bits(product + shift + digit, left[digit] & right[shift], carry);
    product[shift + digits] = carry;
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
INLINE void mark_records(Vector live, const Weighting weighting) {
  const int digits = digit_count(weighting);
  Vector best[2 * MAX_DIGITS];
  UNROLLED
  for (int digit = 0; digit < 2 * digits; digit++) best[digit] = NONE;
  for (int literal = 0; literal < 2 * formula.variables; literal += 2) {
    Vector record = live & ~(tree.state[literal] | tree.state[literal + 1]);
    tree.decisions[literal] = NONE;
    tree.decisions[literal + 1] = NONE;
    if (!nonzero_words(record)) continue;
    Vector positive[MAX_DIGITS];
    Vector negative[MAX_DIGITS];
    Vector product[2 * MAX_DIGITS];
    weigh(positive, literal, weighting);
    weigh(negative, literal + 1, weighting);
    multiply(product, positive, negative, digits);
    record &= compare(product, best, 2 * digits);
    UNROLLED
    for (int digit = 0; digit < 2 * digits; digit++)
      best[digit] = choose(record, product[digit], best[digit]);
    Vector prefer_true = compare(positive, negative, digits);
    tree.decisions[literal] = record & prefer_true;
    tree.decisions[literal + 1] = record & ~prefer_true;
  }
}

/* Gives each live lane one decision, unless it has no free variable. */
OUTLINE void decide(Vector live, Weighting weighting) {
  if (weighting == BROAD) {
    mark_records(live, BROAD);
  } else if (weighting == NARROW) {
    mark_records(live, NARROW);
  } else {
    find_chains();
    mark_records(live, CHAINED);
  }
  /* A lane's last record is its best. */
  Vector decided = NONE;
  for (int literal = 2 * formula.variables - 1; literal >= 0; literal--) {
    tree.decisions[literal] &= ~decided;
    decided |= tree.decisions[literal];
  }
}
