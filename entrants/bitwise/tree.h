/* The tree search: DPLL in every lane. A round takes a vector of nodes from a stack, branches in
 * each, and propagates both children. */
#pragma once

#include "branching.h"
#include "crown.h"
#include "recursive.h"
#include "replay.h"
#include "settle.h"

static struct {
  bool recursive; /* which way of branching is in use */
  bool widening;  /* each level so far had more nodes than the one before */
  double width;   /* an estimate of the nodes on the widest level */
  long rounds;
} search;

static void start_tree(void) {
  search.recursive = suits_recursion();
  start_branching();
  start_settling(search.recursive);
  start_record();
  tag_columns = proof.stream ? BRANCH + 1 : search.recursive ? PARENT + 1 : 0;
  clear_stack(&settled, FIRST_CAPACITY);
  clear_stack(&restless, FIRST_CAPACITY);
  if (search.recursive) {
    start_recursive();
    split_root(0);
  } else {
    make_top();
  }
  settle_restless();
  search.widening = true;
  search.width = settled.height + restless.height;
  search.rounds = 0;
}

static void reverse_decisions(void) {
  for (int literal = 0; literal < 2 * formula.variables; literal += 2) {
    Vector lanes = tree.decisions[literal];
    tree.decisions[literal] = tree.decisions[literal + 1];
    tree.decisions[literal + 1] = lanes;
  }
}

/* Records each node's decision. Its children take the two new branches. */
static void record_decisions(int nodes, uint32_t *branches, uint32_t *sibling_branches) {
  Vector digits[32] = {0};
  for (int literal = 0; literal < 2 * formula.variables; literal++)
    for (int ones = literal; ones; ones &= ones - 1)
      digits[__builtin_ctz(ones)] |= tree.decisions[literal];
  transpose(digits, (const uint32_t *)digits, WORDS);
  for (int node = 0; node < nodes; node++) {
    sibling_branches[node] = record_split(branches[node], digits[node / WORDS][node % WORDS]);
    branches[node] = sibling_branches[node] + 1;
  }
}

/* The sibling gets the preferred children, and is stacked last so that they are taken first. */
static void make_children(int nodes, Vector live) {
  /* If the upper half of each word is vacant, both children fit in one state. */
  bool half_empty = nodes <= LANES / 2;
  size_t offset = half_empty ? LANES / 2 : STATE_SIZE * WORDS;
  uint32_t *slots = tags_of(tree.state, PARENT);
  uint32_t *branches = tags_of(tree.state, BRANCH);
  if (search.recursive) memcpy(slots + offset, slots, nodes * sizeof *slots);
  if (proof.stream) record_decisions(nodes, branches, branches + offset);
  for (int literal = 0, count = 2 * formula.variables; literal < count; literal++) {
    sibling[literal] = tree.state[literal] | tree.decisions[literal ^ 1];
    tree.state[literal] |= tree.decisions[literal];
  }
  if (!half_empty) {
    settle(live, live);
    return;
  }
  for (int literal = 0, count = 2 * formula.variables; literal < count; literal++)
    tree.state[literal] = (tree.state[literal] & 0xffff) | sibling[literal] << 16;
  settle(live | live << 16, NONE);
}

/* Replaces the settled nodes on top by their children. True if one of them is a model. */
static bool branch(int nodes) {
  if (search.recursive) vacate_groups();
  Vector live = pop_nodes(&settled, tree.state);
  Vector satisfied = search.recursive ? decide_recursively(nodes) : live;
  if (nonzero_words(satisfied)) satisfied &= ~classify();
  if (take_model(tree.state, satisfied)) return true;
  /* Only the long clauses can end a lane that satisfies all the short ones. */
  if (nonzero_words(satisfied)) live &= ~sweep_long(tree.state);
  if (!search.recursive) decide(live);
  /* To estimate the width, the children on top must be a fair sample. */
  if (search.widening && search.rounds % 2) reverse_decisions();
  make_children(nodes, live);
  return false;
}

/* On the first way down, each round's nodes are a sample of one level. */
static void estimate_width(double growth) {
  if (growth < 1 && search.width > LANES / 8) search.widening = false;
  if (search.widening && search.width < 1e12) search.width *= growth;
}

/* A random formula's tree has about four times the nodes of its widest level. */
static long expected_rounds(void) { return 4 * search.width / LANES; }

static Answer run_tree(long rounds) {
  for (; rounds > 0 && settled.height; rounds--, search.rounds++) {
    int before = settled.height + restless.height;
    int nodes = settled.height < LANES ? settled.height : LANES;
    steps += nodes;
    if (branch(nodes)) return SATISFIABLE;
    settle_restless();
    estimate_width(1 + (double)(settled.height + restless.height - before) / nodes);
  }
  return settled.height ? UNKNOWN : UNSATISFIABLE;
}
