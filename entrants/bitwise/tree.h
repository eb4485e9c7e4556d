/* The tree search: DPLL in every lane. A round branches in a vector of nodes, and propagates
 * their children. */
#pragma once

#include "recursive.h"
#include "replay.h"
#include "stack.h"
#include "sweep.h"
#include "ternary.h"

enum {
  BROAD_ROUNDS = 10, /* rounds that count as near the root */
  SMALL_TREE = 120,  /* a random tree has about 2^(variables * (length - 2) / 12) nodes */
  CHAIN_LENGTH = 4,  /* with longer clauses, chains are too rare to pay */
  MOVE_COST = 24,    /* a variable's trip through a stack, in literal visits of a sweep */
};

static struct {
  long rounds;
  double width; /* an estimate of the nodes on the widest level */
  bool widening;
  bool recursive;
  int worth_sweeping; /* with more restless lanes than this, packing them first would not pay */
  bool cheap_long;    /* the long clauses are few enough for every sweep */
  Vector assigned[MAX_VARIABLES];
} search;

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

static void start_tree(void) {
  static Buffer plane_buffer;
  size_t plane_size = database.length_end[MAX_SHORT];
  Vector *planes = reserve(&plane_buffer, MAX_PLANES * plane_size * sizeof(Vector));
  for (int plane = 0; plane < MAX_PLANES; plane++) {
    tree.planes[plane] = planes + plane * plane_size;
    tree.planes[plane][0] = NONE;
  }
  search.recursive = suits_recursion();
  if (search.recursive)
    make_bundles();
  else
    plan_sweeps();
  if (search.recursive) start_recursive();
  tag_columns = proof.stream ? 2 : search.recursive;
  clear_stack(&settled, FIRST_CAPACITY);
  clear_stack(&restless, FIRST_CAPACITY);
  /* A small tree never fills the lanes, so fewer rounds are worth more nodes. */
  bool small = database.typical > 2 && formula.variables * (database.typical - 2) <= SMALL_TREE;
  small &= !proof.stream && !search.recursive;
  start_record();
  split_root(small ? __builtin_ctz(LANES / 2) : 0);
  search.width = 1;
  search.widening = true;
  search.rounds = small ? BROAD_ROUNDS : 0;
  long short_literals = database.list_start[2 * formula.variables];
  search.worth_sweeping = LANES * short_literals / (short_literals + MOVE_COST * formula.variables);
  search.cheap_long = formula.starts[formula.clauses] < 2 * short_literals;
}

/* Returns the lanes that assigned two variables or more since the last call. */
static Vector note_assignments(const Vector *state) {
  Vector once = NONE;
  Vector twice = NONE;
  for (int variable = 0, count = formula.variables; variable < count; variable++) {
    Vector assigned = state[2 * variable] | state[2 * variable + 1];
    Vector fresh = assigned ^ search.assigned[variable];
    search.assigned[variable] = assigned;
    twice = or_and(twice, once, fresh);
    once |= fresh;
  }
  return twice;
}

/* Propagates, and stacks the lanes that survive. A lane counts as settled once a sweep assigns at
 * most one variable in it. A unit left over is not lost: the node's children propagate it. */
static void settle(Vector *state, Vector live) {
  Vector busy;
  if (!search.recursive) note_assignments(state);
  do {
    if (search.cheap_long) live &= ~sweep_long(state);
    live &= ~(search.recursive ? sweep_ternary(state, &busy) : sweep_short(state));
    if (!search.recursive) busy = note_assignments(state);
    busy &= live;
  } while (count_lanes(busy) > search.worth_sweeping);
  make_nodes(state);
  push_nodes(&settled, state, live & ~busy);
  push_nodes(&restless, state, busy);
}

static Weighting next_weighting(void) {
  if (++search.rounds <= BROAD_ROUNDS && database.typical > 3) return BROAD;
  return database.typical <= CHAIN_LENGTH ? CHAINED : NARROW;
}

/* Records each node's decision, and gives its children their branches. */
static void record_decisions(int nodes, bool half_empty) {
  Vector digits[32] = {0};
  for (int literal = 0; literal < 2 * formula.variables; literal++)
    for (int ones = literal; ones; ones &= ones - 1)
      digits[__builtin_ctz(ones)] |= tree.decisions[literal];
  transpose(digits, (const uint32_t *)digits, WORDS);
  uint32_t *first = tags_of(tree.state, BRANCH);
  uint32_t *second = half_empty ? first + LANES / 2 : tags_of(tree.sibling, BRANCH);
  for (int node = 0; node < nodes; node++) {
    second[node] = record_split(first[node], digits[node / WORDS][node % WORDS]);
    first[node] = second[node] + 1;
  }
}

/* Replaces the settled nodes on top by their children. True if one of them is a model. */
static bool branch(void) {
  bool half_empty = settled.height <= LANES / 2;
  if (search.recursive) vacate_groups();
  Vector live = pop_nodes(&settled);
  int nodes = count_lanes(live);
  steps += nodes;
  Weighting weighting = next_weighting();
  Vector satisfied = search.recursive ? decide_recursively(nodes) : live;
  if (nonzero_words(satisfied)) satisfied &= ~classify(weighting);
  if (take_model(tree.state, satisfied)) return true;
  /* Only the long clauses can end a lane that satisfies all the short ones. */
  if (nonzero_words(satisfied)) live &= ~sweep_long(tree.state);
  if (search.recursive) {
    uint32_t *slots = tags_of(tree.state, PARENT);
    memcpy(half_empty ? slots + LANES / 2 : tags_of(tree.sibling, PARENT), slots, nodes * 4);
  } else {
    decide(live, weighting);
  }
  if (proof.stream) record_decisions(nodes, half_empty);
  /* The preferred child is stacked last, to be taken first. */
  for (int literal = 0, count = 2 * formula.variables; literal < count; literal++) {
    tree.sibling[literal] = tree.state[literal] | tree.decisions[literal ^ 1];
    tree.state[literal] |= tree.decisions[literal];
  }
  if (!half_empty) {
    /* While the width is estimated, the nodes on top must be a fair sample. */
    bool swap = search.widening && search.rounds % 2;
    settle(swap ? tree.sibling : tree.state, live);
    settle(swap ? tree.state : tree.sibling, live);
    return false;
  }
  /* The upper half of each word is vacant, so both children fit in one state. */
  for (int literal = 0, count = 2 * formula.variables; literal < count; literal++)
    tree.state[literal] = (tree.state[literal] & 0xffff) | tree.sibling[literal] << 16;
  settle(tree.state, live | live << 16);
  return false;
}

/* Restless nodes wait until they fill a state, or until the settled ones run short. */
static bool restless_are_due(void) {
  if (restless.height >= LANES) return true;
  return settled.height < LANES && 2 * restless.height > settled.height;
}

/* Until a level has fewer nodes than the one before, each round's nodes are a sample of a level. */
static void estimate_width(double growth) {
  if (growth < 1 && search.width > LANES / 8) search.widening = false;
  if (search.widening && search.width < 1e12) search.width *= growth;
}

/* A random formula's tree has about four times the nodes of its widest level. */
static long expected_rounds(void) { return 4 * search.width / LANES; }

static Answer run_tree(long rounds) {
  for (; rounds > 0; rounds--) {
    int before = settled.height + restless.height;
    int taken = settled.height < LANES ? settled.height : LANES;
    if (branch()) return SATISFIABLE;
    while (restless_are_due()) settle(tree.state, pop_nodes(&restless));
    estimate_width(1 + (double)(settled.height + restless.height - before) / taken);
    if (!settled.height) return UNSATISFIABLE;
  }
  return UNKNOWN;
}
