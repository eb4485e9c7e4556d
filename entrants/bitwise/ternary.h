/* The clauses of 3-SAT by literal, and their propagation in every lane.
 *
 * With three literals, it is cheaper to ask each literal whether both partners in one of its
 * clauses are false than to let each clause write to its literals. Variables with about equal
 * numbers of clauses form a bundle, whose lists are read side by side in one loop.
 */
#pragma once

#include "clauses.h"

enum {
  BUNDLE = 4,
  BLOCK =
      16, /* the variables are filled up to a multiple of this, with the one that pads clauses */
};

/* Side 0 of a variable is its literal with more clauses. */
typedef struct {
  uint16_t places[BUNDLE]; /* of side 0 */
  uint32_t lengths[2];
} Bundle;

/* One clause of each literal on a bundle's side, as the places of its two partners. */
typedef struct {
  uint64_t words[BUNDLE / 2];
} Partners;

static struct {
  int blocks;
  Bundle bundles[(MAX_VARIABLES + BLOCK) / BUNDLE]; /* frequent variables first */
  Partners *partners;                               /* by bundle, and then by side */
} ternary;

/* Loads are what limits the kernels, so the compiler must not load the places one by one. */
INLINE Partners load_partners(const Partners *source) {
  Partners partners = *source;
  __asm__("" : "+r"(partners.words[0]), "+r"(partners.words[1]));
  return partners;
}

INLINE Vector partner(Vector *state, Partners partners, int member, int which) {
  return *at(state, (uint16_t)(partners.words[member / 2] >> (member % 2 * 32 + which * 16)));
}

INLINE size_t place_in_block(int block, int row) {
  return ternary.bundles[block * (BLOCK / BUNDLE) + row / BUNDLE].places[row % BUNDLE];
}

static int list_length(int literal) {
  if (literal >= 2 * formula.variables) return 0;
  return database.list_end[literal] - database.list_start[literal];
}

/* The longest lists go first. The other side's go down and up in turn, so neighbours differ little.
 */
static int compare_sides(const void *first, const void *second) {
  int left = *(const int *)first;
  int right = *(const int *)second;
  if (list_length(left) != list_length(right)) return list_length(right) - list_length(left);
  int difference = list_length(right ^ 1) - list_length(left ^ 1);
  if (!difference) return left - right;
  return list_length(left) % 2 ? -difference : difference;
}

/* Writes the lists of one side, filled up with satisfied clauses. Returns their length. */
static int list_partners(Partners *target, const int *literals, int side) {
  const uint64_t never_false = (2 * formula.variables + 1) * PLACE_STEP;
  int longest = 0;
  for (int member = 0; member < BUNDLE; member++)
    if (list_length(literals[member] ^ side) > longest)
      longest = list_length(literals[member] ^ side);
  memset(target, 0, longest * sizeof(Partners));
  for (int member = 0; member < BUNDLE; member++) {
    int literal = literals[member] ^ side;
    for (int index = 0; index < longest; index++) {
      uint64_t pair = never_false << 16 | never_false;
      if (index < list_length(literal)) {
        const uint16_t *places = database.rotated[database.list_start[literal] + index].places;
        pair = (uint64_t)places[2] << 16 | places[1];
      }
      target[index].words[member / 2] |= pair << member % 2 * 32;
    }
  }
  return longest;
}

static void make_bundles(void) {
  static Buffer partner_buffer;
  static int literals[MAX_VARIABLES + BLOCK];
  const int padding = 2 * formula.variables;
  ternary.blocks = (formula.variables + BLOCK - 1) / BLOCK;
  for (int index = 0; index < ternary.blocks * BLOCK; index++) {
    int literal = 2 * index < padding ? 2 * index : padding;
    literals[index] = literal + (list_length(literal + 1) > list_length(literal));
  }
  qsort(literals, formula.variables, sizeof(int), compare_sides);
  Partners *next = reserve(&partner_buffer, database.list_start[padding] * sizeof(Partners));
  ternary.partners = next;
  for (int index = 0; index < ternary.blocks * BLOCK; index += BUNDLE) {
    Bundle *bundle = ternary.bundles + index / BUNDLE;
    for (int member = 0; member < BUNDLE; member++)
      bundle->places[member] = literals[index + member] * PLACE_STEP;
    for (int side = 0; side < 2; side++) {
      bundle->lengths[side] = list_partners(next, literals + index, side);
      next += bundle->lengths[side];
    }
  }
}

/* Visits each literal once. Returns the lanes with a conflict, and notes in `busy` those that
 * assigned two variables or more. */
OUTLINE Vector sweep_ternary(Vector *state, Vector *busy) {
  const Partners *next = ternary.partners;
  const Bundle *end = ternary.bundles + ternary.blocks * (BLOCK / BUNDLE);
  Vector conflicts = NONE;
  Vector once = NONE;
  Vector twice = NONE;
  set_padding(state);
  for (const Bundle *bundle = ternary.bundles; bundle < end; bundle++) {
    Vector forced[2][BUNDLE] = {0};
    UNROLLED
    for (int side = 0; side < 2; side++)
      for (const Partners *last = next + bundle->lengths[side]; next < last; next++) {
        Partners partners = load_partners(next);
        UNROLLED
        for (int member = 0; member < BUNDLE; member++)
          forced[side][member] = or_and(forced[side][member], partner(state, partners, member, 0),
                                        partner(state, partners, member, 1));
      } UNROLLED
    for (int member = 0; member < BUNDLE; member++) {
      Vector *first = at(state, bundle->places[member]);
      Vector *second = opposite(first);
      Vector fresh = (forced[0][member] | forced[1][member]) & ~(*first | *second);
      Vector first_false = *first | forced[1][member];
      Vector second_false = *second | forced[0][member];
      *first = first_false;
      *second = second_false;
      conflicts = or_and(conflicts, first_false, second_false);
      twice = or_and(twice, once, fresh);
      once |= fresh;
    }
  }
  *busy = twice;
  return conflicts;
}
