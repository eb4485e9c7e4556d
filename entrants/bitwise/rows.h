/* The sieve's clauses, as bit masks, and the degrees by which it orders variables. */
#pragma once

#include <limits.h>

#include "formula.h"

enum {
  SIEVE_VARIABLES = 32,
  WEIGHED_LENGTH = 11, /* longer clauses have no say in the variable order */
  ROW_PADDING = 64,    /* vector loads and stores run past the last row */
};

/* Clauses as bit masks of their positive and negative variables. */
typedef struct {
  uint32_t *positive;
  uint32_t *negative;
  int count;
} Rows;

static int row_capacity;

/* Empty rows in the memory after `rows`. */
static Rows rows_after(Rows rows) {
  uint32_t *memory = rows.positive + 2 * row_capacity;
  return (Rows){memory, memory + row_capacity, 0};
}

INLINE void append_rows(Rows *rows, Vector positive, Vector negative, unsigned mask) {
  append(rows->positive + rows->count, positive, mask);
  rows->count += append(rows->negative + rows->count, negative, mask);
}

/* Proportional to the share of assignments that a clause rules out. */
static Shorts weight_by_length[SIEVE_VARIABLES + 1];

static void init_sieve(void) {
  for (int length = 0; length <= WEIGHED_LENGTH; length++)
    weight_by_length[length] = (Shorts){0} + (uint16_t)(1 << (WEIGHED_LENGTH - length));
}

/* For each variable, a total weight of clauses. An overflow only spoils the variable order. */
typedef union {
  uint16_t of[SIEVE_VARIABLES];
  Shorts parts[SIEVE_VARIABLES / SHORTS];
} Degrees;

INLINE void add_degrees(Degrees *degrees, uint32_t variables, uint32_t whole_clause) {
  Shorts weight = weight_by_length[__builtin_popcount(whole_clause)];
  UNROLLED
  for (int part = 0; part < SIEVE_VARIABLES / SHORTS; part++)
    degrees->parts[part] = add_masked(degrees->parts[part], weight, variables >> part * SHORTS);
}

/* Sums the clauses that hold each variable. Two sums take turns, so that neither has to wait. */
INLINE Degrees sum_degrees(Rows rows) {
  Degrees sums[2] = {0};
  int row = 0;
  for (; row + 1 < rows.count; row += 2) {
    UNROLLED
    for (int odd = 0; odd < 2; odd++) {
      uint32_t variables = rows.positive[row + odd] | rows.negative[row + odd];
      add_degrees(sums + odd, variables, variables);
    }
  }
  if (row < rows.count) {
    uint32_t variables = rows.positive[row] | rows.negative[row];
    add_degrees(sums, variables, variables);
  }
  for (int part = 0; part < SIEVE_VARIABLES / SHORTS; part++)
    sums[0].parts[part] += sums[1].parts[part];
  return sums[0];
}

static int least_degree(const Degrees *degrees, uint32_t candidates) {
  int least = INT_MAX;
  for (; candidates; candidates &= candidates - 1) {
    int variable = __builtin_ctz(candidates);
    int key = degrees->of[variable] * SIEVE_VARIABLES + variable;
    least = key < least ? key : least;
  }
  return least % SIEVE_VARIABLES;
}

/* Appends the clauses that remain when a variable takes a value. False if one of them is empty. */
static bool restrict_rows(Rows *remaining, Rows rows, int variable, bool value) {
  const uint32_t bit = 1u << variable;
  for (int row = 0; row < rows.count; row += WORDS) {
    Vector positive = load(rows.positive + row);
    Vector negative = load(rows.negative + row);
    unsigned open = first_words(rows.count - row);
    open &= zero_words((value ? positive : negative) & bit);
    if (open & zero_words((positive | negative) & ~bit)) return false;
    append_rows(remaining, positive & ~bit, negative & ~bit, open);
  }
  return true;
}

/* The formula as rows, less its tautologies, in the first of several sets of rows. */
static Rows make_rows(size_t row_sets) {
  static Buffer row_buffer;
  row_capacity = formula.clauses + ROW_PADDING;
  uint32_t *memory = reserve(&row_buffer, row_sets * 2 * row_capacity * sizeof(uint32_t));
  uint64_t literal_bits[2 * SIEVE_VARIABLES];
  for (int literal = 0; literal < 2 * SIEVE_VARIABLES; literal++)
    literal_bits[literal] = UINT64_C(1) << (literal / 2 + literal % 2 * 32);
  Rows rows = {memory, memory + row_capacity, 0};
  const uint16_t *literal = formula.literals;
  for (int clause = 0, clauses = formula.clauses; clause < clauses; clause++) {
    uint64_t bits = 0;
    for (const uint16_t *end = formula.literals + formula.starts[clause + 1]; literal < end;)
      bits |= literal_bits[*literal++];
    rows.positive[rows.count] = bits;
    rows.negative[rows.count] = bits >> 32;
    rows.count += !(bits & bits >> 32);
  }
  return rows;
}
