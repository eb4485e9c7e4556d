/* Propagates nodes until they are refuted or ready to branch.
 *
 * A lane counts as settled once a sweep assigns at most one variable in it. A unit left over is not
 * lost: the node's children propagate it. When few lanes are still busy, they go to a stack of
 * their own, to wait for a full vector.
 */
#pragma once

#include "stack.h"
#include "sweep.h"
#include "ternary.h"

enum { MOVE_COST = 24 }; /* a variable's trip through a stack, in literal visits of a sweep */

static struct {
  bool ternary;       /* sweeps go by literal, not by clause */
  int worth_sweeping; /* with more busy lanes than this, packing them first would not pay */
  bool cheap_long;    /* the long clauses are few enough for every sweep */
  Vector assigned[2][MAX_VARIABLES];
} settling;

static void start_settling(bool by_literal) {
  settling.ternary = by_literal;
  if (by_literal)
    make_bundles();
  else
    plan_sweeps();
  long literals = database.list_start[2 * formula.variables];
  settling.worth_sweeping = LANES * literals / (literals + MOVE_COST * formula.variables);
  settling.cheap_long = formula.starts[formula.clauses] < 2 * literals;
}

static void stack_survivors(Vector *state, Vector live, Vector busy) {
  make_nodes(state);
  push_nodes(&settled, state, live & ~busy);
  push_nodes(&restless, state, busy);
}

static void settle_by_literal(Vector *state, Vector live) {
  Vector busy;
  do {
    if (settling.cheap_long) live &= ~sweep_long(state);
    live &= ~sweep_ternary(state, &busy);
    busy &= live;
  } while (count_lanes(busy) > settling.worth_sweeping);
  stack_survivors(state, live, busy);
}

/* Returns the lanes of a state that assigned two variables or more since the last call. Those
 * that gave a variable both values are no longer live. */
static Vector note_assignments(int index, Vector *live) {
  const Vector *state = tree.state + index * STATE_SIZE;
  Vector conflicts = NONE;
  Vector once = NONE;
  Vector twice = NONE;
  for (int variable = 0, count = formula.variables; variable < count; variable++) {
    Vector assigned = state[2 * variable] | state[2 * variable + 1];
    Vector fresh = assigned ^ settling.assigned[index][variable];
    settling.assigned[index][variable] = assigned;
    conflicts = or_and(conflicts, state[2 * variable], state[2 * variable + 1]);
    twice = or_and(twice, once, fresh);
    once |= fresh;
  }
  *live &= ~conflicts;
  return *live & twice;
}

static void settle_by_clause(Vector *live, int count) {
  Vector busy[2];
  int busy_lanes;
  for (int index = 0; index < count; index++) note_assignments(index, live + index);
  do {
    sweep_short(tree.state, count);
    busy_lanes = 0;
    for (int index = 0; index < count; index++) {
      if (settling.cheap_long) live[index] &= ~sweep_long(tree.state + index * STATE_SIZE);
      busy[index] = note_assignments(index, live + index);
      busy_lanes += count_lanes(busy[index]);
    }
  } while (busy_lanes > count * settling.worth_sweeping);
  for (int index = 0; index < count; index++)
    stack_survivors(tree.state + index * STATE_SIZE, live[index], busy[index]);
}

/* Propagates the live lanes of the tree's state, and of its sibling, and stacks the survivors. */
static void settle(Vector state_lanes, Vector sibling_lanes) {
  bool both = nonzero_words(sibling_lanes);
  if (!settling.ternary) {
    Vector live[] = {state_lanes, sibling_lanes};
    settle_by_clause(live, 1 + both);
    return;
  }
  settle_by_literal(tree.state, state_lanes);
  if (both) settle_by_literal(sibling, sibling_lanes);
}

/* Restless nodes wait until they fill the states, or until the settled ones run short. */
static void settle_restless(void) {
  const int enough = settling.ternary ? LANES : 2 * LANES;
  while (restless.height >= enough ||
         (settled.height < LANES && 2 * restless.height > settled.height)) {
    bool both = enough > LANES && restless.height > LANES;
    Vector sibling_lanes = both ? pop_nodes(&restless, sibling) : NONE;
    settle(pop_nodes(&restless, tree.state), sibling_lanes);
  }
}
