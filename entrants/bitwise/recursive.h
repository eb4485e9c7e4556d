/* Branching for 3-SAT, by recursive weights.
 *
 * A literal's weight says how likely it is to end up false. The demand for a literal sums, over its
 * clauses, the product of the two other weights; a false literal weighs 1 and a true one 0. Demand
 * for a literal in turn gives weight to its negation. Some five iterations of this foresee long
 * chains of implications. Most nodes can afford only one, but start from their parent's weights.
 *
 * Here a node gets a byte, so a vector of lanes is worked off in eight groups. A weight is held as
 * a rank, its negative logarithm. A product is then an average and a table look-up.
 */
#pragma once

#include "stack.h"

#if VECTOR_BYTES == 16

/* Portable vectors have no look-up of bytes. */
static bool suits_recursion(void) { return false; }
static void start_recursive(void) {}
static void vacate_groups(void) {}
static Vector decide_recursively(int nodes) { return NONE + nodes; }

#else

#include "parents.h"

enum {
  FALSE_RANK = 128 - 16,     /* so that the smallest products look up zero */
  TOP_RANK = FALSE_RANK + 2, /* of a free literal. Each rank is a quarter of an octave. */
  ROOT_RANK = FALSE_RANK + 10,
  TRUE_RANK = 255,
  BASE_DEMAND = 2,
  SAMPLED_BLOCKS = 8,  /* the frequent variables stand for all in a node's statistics */
  UPPER_ASSIGNED = 17, /* a node with fewer of those assigned has a large subtree... */
  UPPER_SHARE = 8,     /* ...and if one node in so many has, */
  UPPER_ITERATIONS = 3 /* their group gets more iterations */
};

static _Alignas(2 * VECTOR_BYTES) Vector ranks[MAX_LITERALS + 2];

/* What an iteration finds in each node of a group. */
typedef struct {
  Bytes score; /* of the best variable; 0 if none is free */
  Bytes block; /* where that variable is */
  Bytes row;
  Bytes assigned;   /* variables of the sample */
  Shorts totals[2]; /* of the sample's scores, for the even and the odd bytes */
} Findings;

/* A group takes four bits from each word of a state. */
static int node_number(int group, int byte) { return (4 * group + byte % 4) * WORDS + byte / 4; }

INLINE Bytes rank_of(Bytes stored, Bytes scale) {
  return larger(scale - (stored & 30), every_byte(TOP_RANK));
}

/* Sets the ranks from a group's parents and its own assignments. */
OUTLINE void inherit(int group, const uint32_t *slots) {
  const uint8_t *sources[GROUP];
  Bytes scale;
  for (int byte = 0; byte < GROUP; byte++) {
    sources[byte] = first_piece(slots[byte]);
    scale[byte] = (*group_scales(slots[byte] / GROUP))[slots[byte] % GROUP];
  }
  const Bytes spread = (Bytes)((word_numbers() % 4 * 4 + group / 2) * 0x01010101);
  const Bytes bits = (Bytes)(NONE + (0x08040201u << group % 2 * 4));
  for (int block = 0; block < ternary.blocks; block++) {
    Bytes stored[BLOCK];
    UNROLLED
    for (int row = 0; row < BLOCK; row++)
      stored[row] = load_pieces(sources + row, block * BLOCK * sizeof(Bytes));
    transpose_bytes(stored, stored);
    UNROLLED
    for (int row = 0; row < BLOCK; row++) {
      size_t place = place_in_block(block, row);
      Bytes is_false = look_up_bytes((Bytes)*at(tree.state, place), spread);
      Bytes is_true = look_up_bytes((Bytes)*opposite(at(tree.state, place)), spread);
      Bytes first = rank_of(stored[row] + stored[row], scale);
      Bytes second = rank_of((Bytes)((Shorts)stored[row] >> 3), scale);
      first = choose_bytes(is_false, bits, every_byte(FALSE_RANK), first);
      first = choose_bytes(is_true, bits, every_byte(TRUE_RANK), first);
      second = choose_bytes(is_true, bits, every_byte(FALSE_RANK), second);
      second = choose_bytes(is_false, bits, every_byte(TRUE_RANK), second);
      *at(ranks, place) = (Vector)first;
      *opposite(at(ranks, place)) = (Vector)second;
    }
  }
}

/* The demands for one side of a bundle. Returns the partners that come next. */
INLINE const Partners *sum_demands(Bytes *demands, const Partners *next, int length) {
  const Bytes products = {REPEATED(255, 226, 170, 126, 94, 69, 51, 37, 27, 20, 14, 10, 7, 5, 4, 3)};
  UNROLLED
  for (int member = 0; member < BUNDLE; member++) demands[member] = every_byte(BASE_DEMAND);
  for (const Partners *end = next + length; next < end; next++) {
    Partners partners = load_partners(next);
    UNROLLED
    for (int member = 0; member < BUNDLE; member++) {
      Bytes rank = average((Bytes)partner(ranks, partners, member, 0),
                           (Bytes)partner(ranks, partners, member, 1));
      demands[member] = add_saturated(demands[member], look_up_bytes(products, rank));
    }
  }
  return next;
}

/* A variable's new weights, in half octaves. Demand for a literal takes a little off its weight. */
INLINE Bytes pack_weights(Bytes first_demand, Bytes second_demand) {
  Bytes first = subtract_saturated(logarithm(second_demand), first_demand >> 4);
  Bytes second = subtract_saturated(logarithm(first_demand), second_demand >> 4);
  return (Bytes)choose(NONE + 0x0f0f0f0f, (Vector)first >> 3, (Vector)(second + second));
}

/* A variable's score is the logarithm of the product of its two demands. */
INLINE void note_score(Findings *findings, Bytes score, int block, int row) {
  Vector *entry = at(ranks, place_in_block(block, row));
  Bytes lighter = larger((Bytes)*entry, (Bytes)*opposite(entry));
  score = choose_if_equal(lighter, every_byte(TRUE_RANK), every_byte(0), score);
  Bytes best = larger(findings->score, score);
  findings->row = choose_if_equal(best, findings->score, findings->row, every_byte(row));
  findings->score = best;
  if (block >= SAMPLED_BLOCKS) return;
  findings->assigned =
      choose_if_equal(lighter, every_byte(TRUE_RANK), findings->assigned + 1, findings->assigned);
  findings->totals[0] += (Shorts)score & 255;
  findings->totals[1] += (Shorts)score >> 8;
}

/* The rank of a stored 0, such that the mean weight of free literals is the same in every node. */
INLINE Bytes find_scales(const Findings *findings) {
  typedef float Wide __attribute__((vector_size(2 * VECTOR_BYTES)));
  float sampled = BLOCK * (ternary.blocks < SAMPLED_BLOCKS ? ternary.blocks : SAMPLED_BLOCKS);
  Shorts scales[2];
  for (int odd = 0; odd < 2; odd++) {
    Wide assigned = __builtin_convertvector((Shorts)findings->assigned >> 8 * odd & 255, Wide);
    Wide total = __builtin_convertvector(findings->totals[odd], Wide);
    Wide mean_score = total / (sampled + 0.01f - assigned);
    scales[odd] = __builtin_convertvector(mean_score / 8 + (FALSE_RANK + 11.6f), Shorts);
  }
  return (Bytes)(scales[0] | scales[1] << 8);
}

/* Computes new weights from the ranks, and stores them as a group of parents. */
OUTLINE Findings iterate(int target) {
  const Partners *next = ternary.partners;
  const Bundle *bundle = ternary.bundles;
  Findings findings = {0};
  for (int block = 0; block < ternary.blocks; block++) {
    Bytes stored[BLOCK];
    Bytes before = findings.score;
    for (int row = 0; row < BLOCK; row += BUNDLE, bundle++) {
      Bytes first[BUNDLE];
      Bytes second[BUNDLE];
      next = sum_demands(first, next, bundle->lengths[0]);
      next = sum_demands(second, next, bundle->lengths[1]);
      UNROLLED
      for (int member = 0; member < BUNDLE; member++) {
        stored[row + member] = pack_weights(first[member], second[member]);
        Bytes score = logarithm(first[member]) + logarithm(second[member]);
        note_score(&findings, score, block, row + member);
      }
    }
    findings.block = choose_if_equal(before, findings.score, findings.block, every_byte(block));
    transpose_bytes(group_weights(target) + block * BLOCK, stored);
  }
  *group_scales(target) = find_scales(&findings);
  return findings;
}

static bool is_upper(const Findings *findings, int group, int nodes) {
  int balance = 0;
  for (int byte = 0; byte < GROUP; byte++)
    if (node_number(group, byte) < nodes)
      balance += UPPER_SHARE * (findings->assigned[byte] < UPPER_ASSIGNED) - 1;
  return balance >= 0;
}

/* Weighs a group of nodes, and tags them with the slots of their own weights. */
static Findings weigh_group(int group, int nodes) {
  uint32_t *tags = tags_of(tree.state, PARENT);
  uint32_t slots[GROUP];
  for (int byte = 0; byte < GROUP; byte++)
    slots[byte] = tags[node_number(group, byte) < nodes ? node_number(group, byte) : 0];
  int target = parents.vacant[--parents.vacancies];
  Findings findings;
  int iterations = 0;
  do {
    inherit(group, slots);
    findings = iterate(target);
    for (int byte = 0; byte < GROUP; byte++) slots[byte] = target * GROUP + byte;
  } while (++iterations < UPPER_ITERATIONS && is_upper(&findings, group, nodes));
  for (int byte = 0; byte < GROUP; byte++) tags[node_number(group, byte)] = slots[byte];
  return findings;
}

/* Of a variable's two literals, the one that weighs less. */
static int lighter_literal(uint32_t slot, int block, int row) {
  uint8_t weights = first_piece(slot)[block * BLOCK * sizeof(Bytes) + row];
  return (place_in_block(block, row) / PLACE_STEP) ^ (weights % 16 > weights / 16);
}

/* Gives each node a decision, unless it has no free variable. Returns the lanes that show no
 * demand, and so may hold models. */
static Vector decide_recursively(int nodes) {
  Vector idle = NONE;
  memset(tree.decisions, 0, 2 * formula.variables * sizeof(Vector));
  set_padding(tree.state);
  for (int group = 0; group * GROUP < nodes; group++) {
    Findings findings = weigh_group(group, nodes);
    for (int byte = 0; byte < GROUP; byte++) {
      int node = node_number(group, byte);
      if (node >= nodes) continue;
      uint32_t bit = 1u << node / WORDS;
      if (findings.score[byte] <= 2 * BASE_DEMAND) idle[node % WORDS] |= bit;
      if (!findings.score[byte]) continue;
      uint32_t slot = tags_of(tree.state, PARENT)[node];
      int literal = lighter_literal(slot, findings.block[byte], findings.row[byte]);
      tree.decisions[literal][node % WORDS] |= bit;
    }
  }
  return idle;
}

/* Smaller trees hardly fill the lanes, so their nodes cost nothing. */
static bool suits_recursion(void) { return database.longest == 3 && formula.variables >= 150; }

static void start_recursive(void) {
  ranks[2 * formula.variables] = (Vector)every_byte(FALSE_RANK);
  ranks[2 * formula.variables + 1] = (Vector)every_byte(TRUE_RANK);
  start_parents(ROOT_RANK);
}

#endif
