/* The top of the tree, whose few nodes would leave the lanes empty.
 *
 * Here a node gets a float, and branches by the recursive weights that recursive.h explains, for
 * clauses of any length. Nothing is propagated. The first splits go by the bits of a word's number,
 * so that a vector's nodes never change places.
 */
#pragma once

#include "replay.h"
#include "stack.h"

typedef float Floats __attribute__((vector_size(VECTOR_BYTES), may_alias));

/* At the threshold, a random tree has about 2^(e / 11) nodes, for e = variables * (length - 2). */
enum { SMALL_TREE = 120, LARGE_TREE = 230 };

static const float MEAN_WEIGHT = 0.3f;
static const float MAX_WEIGHT = 0.9f;

/* A vector of nodes. */
typedef struct {
  Floats *weights; /* by literal: 1 if false, 0 if true, and in between if free */
  Vector branches; /* of the record */
} Twig;

static struct {
  int depth;
  Floats demands[STATE_SIZE];
} crown;

INLINE Floats choose_floats(Vector mask, Floats chosen, Floats otherwise) {
  return (Floats)choose(mask, (Vector)chosen, (Vector)otherwise);
}

INLINE Vector is_free(const Floats *weights, int variable) {
  return (Vector)(weights[2 * variable] * weights[2 * variable + 1] > 0);
}

/* Adds to each literal's demand the product of the other weights in its clauses of one length. */
INLINE void add_demands(Floats *weights, const int length) {
  const Clause *end = database.clauses + database.length_end[length];
  for (const Clause *next = database.clauses + database.length_end[length - 1]; next < end;
       next++) {
    const Clause clause = *next;
    Floats factors[MAX_SHORT];
    Floats before[MAX_SHORT];
    UNROLLED
    for (int position = 0; position < length; position++) {
      factors[position] = (Floats)*at((Vector *)weights, clause.places[position]);
      before[position] = position ? before[position - 1] * factors[position - 1] : (Floats){0} + 1;
    }
    Floats after = (Floats){0} + 1;
    UNROLLED
    for (int position = length - 1; position >= 0; position--) {
      *(Floats *)at((Vector *)crown.demands, clause.places[position]) += before[position] * after;
      after *= factors[position];
    }
  }
}

/* Computes the demands, relative to their mean, and from them new weights. The tenths are fitted.
 */
OUTLINE void reweigh(Floats *weights) {
  Floats *demands = crown.demands;
  memset(demands, 0, 2 * formula.variables * sizeof(Floats));
  UNROLLED
  for (int length = 1; length <= MAX_SHORT; length++) add_demands(weights, length);
  Floats total = (Floats){0} + 1e-9f;
  Floats count = {0};
  for (int variable = 0; variable < formula.variables; variable++) {
    Vector free = is_free(weights, variable);
    total = choose_floats(free, total + demands[2 * variable] + demands[2 * variable + 1], total);
    count = choose_floats(free, count + 2, count);
  }
  const Floats scale = count / total;
  for (int variable = 0; variable < formula.variables; variable++) {
    Vector free = is_free(weights, variable);
    Floats *pair = demands + 2 * variable;
    pair[0] *= scale;
    pair[1] *= scale;
    for (int sign = 0; sign < 2; sign++) {
      Floats weight = MEAN_WEIGHT * (0.1f + pair[!sign]) / (1 + 0.1f * pair[sign]);
      weight = choose_floats((Vector)(weight < MAX_WEIGHT), weight, (Floats){0} + MAX_WEIGHT);
      weights[2 * variable + sign] = choose_floats(free, weight, weights[2 * variable + sign]);
    }
  }
}

/* Each node's free variable with the largest product of demands, as the literal in more demand. */
static Vector pick_literals(const Floats *weights) {
  Floats best = (Floats){0} - 1;
  Vector literals = NONE;
  for (int variable = 0; variable < formula.variables; variable++) {
    const Floats *pair = crown.demands + 2 * variable;
    Floats score = pair[0] * pair[1];
    Vector record = is_free(weights, variable) & (Vector)(score > best);
    best = choose_floats(record, score, best);
    literals = choose(record, 2 * variable - (Vector)(pair[1] > pair[0]), literals);
  }
  return literals;
}

static void stack_twig(Twig twig) {
  /* Long clauses have no units yet. */
  Stack *stack = database.typical > 3 ? &settled : &restless;
  if (stack->capacity - stack->height < WORDS) grow_stack(stack);
  for (int column = 0; column < column_count(); column++) {
    Vector nodes = column == literal_columns() + BRANCH ? twig.branches : NONE;
    for (int bit = 0; bit < 32 && 32 * column + bit < 2 * formula.variables; bit++)
      nodes |= (Vector)(twig.weights[32 * column + bit] == 1) & 1u << bit;
    *(UnalignedVector *)(column_base(stack, column) + stack->height) = nodes;
  }
  stack->height += WORDS;
}

/* Makes each node's literal true if its side is 0, and false if it is 1. */
static void take_sides(Twig *twig, Vector literals, Vector sides) {
  for (int word = 0; word < WORDS; word++) {
    twig->weights[literals[word] ^ sides[word]][word] = 0;
    twig->weights[literals[word] ^ sides[word] ^ 1][word] = 1;
  }
  twig->branches += sides;
}

static void grow_crown(Twig twig, int depth) {
  for (; depth < crown.depth; depth++) {
    reweigh(twig.weights);
    Vector literals = pick_literals(twig.weights);
    int distinct = 1 << depth < WORDS ? 1 << depth : WORDS;
    for (int word = 0; word < WORDS && proof.stream; word++)
      twig.branches[word] = word < distinct ? record_split(twig.branches[word], literals[word])
                                            : twig.branches[word % distinct];
    if (distinct < WORDS) {
      take_sides(&twig, literals, word_numbers() >> depth & 1);
      continue;
    }
    Twig other = {twig.weights + 2 * formula.variables, twig.branches};
    memcpy(other.weights, twig.weights, 2 * formula.variables * sizeof(Floats));
    take_sides(&other, literals, NONE + 1);
    grow_crown(other, depth + 1);
    take_sides(&twig, literals, NONE);
  }
  stack_twig(twig);
}

/* Stacks the nodes at a depth, which must fill a vector and leave variables free. */
static void make_crown(int depth) {
  static Buffer weight_buffer;
  Floats *weights = reserve(&weight_buffer, (depth + 1) * 2 * formula.variables * sizeof(Floats));
  for (int literal = 0; literal < 2 * formula.variables; literal++)
    weights[literal] = (Floats){0} + MEAN_WEIGHT;
  reweigh(weights);
  crown.depth = depth;
  grow_crown((Twig){weights, NONE}, 0);
}

/* A literal's clauses of the typical length or less. */
static long count_typical(int literal) {
  const uint32_t end = database.length_end[database.typical];
  uint32_t index = database.list_start[literal];
  while (index < database.list_end[literal] && database.occurrences[index] < end) index++;
  return index - database.list_start[literal];
}

/* Stacks every assignment to the most frequent variables, in place of the root. */
static void split_root(int splits) {
  long products[MAX_VARIABLES];
  for (int variable = 0; variable < formula.variables; variable++)
    products[variable] = count_typical(2 * variable) * count_typical(2 * variable + 1);
  settled.height = 1 << splits;
  for (int column = 0; column < column_count(); column++)
    memset(column_base(&settled, column), 0, settled.height * sizeof(uint32_t));
  for (int split = 0; split < splits; split++) {
    int best = 0;
    for (int variable = 1; variable < formula.variables; variable++)
      if (products[variable] > products[best]) best = variable;
    products[best] = -1;
    uint32_t *nodes = column_base(&settled, 2 * best / 32);
    for (int node = 0; node < settled.height; node++)
      nodes[node] |= 1u << (2 * best % 32 + (node >> split & 1));
  }
}

/* Stacks the first nodes, with as much care as the tree's likely size is worth. */
static void make_top(void) {
  const int lane_bits = __builtin_ctz(LANES);
  int exponent = formula.variables * (database.typical - 2);
  if (database.longest > database.typical) exponent += exponent / 2;
  int depth = exponent > LARGE_TREE ? lane_bits + 1 : lane_bits - 2;
  if (exponent <= 0 || formula.variables <= depth)
    split_root(0);
  else if (exponent > SMALL_TREE)
    make_crown(depth);
  else /* A small tree never fills the lanes, so fewer rounds are worth more nodes. */
    split_root(proof.stream ? 0 : lane_bits - 1);
}
