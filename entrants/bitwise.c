/* bitwise: a complete SAT solver that works on hundreds of assignments at once.
 *
 * A random formula has no structure to learn from, so what counts is the cost of a search node.
 * Here every bit of a vector, a lane, is a node of its own: a literal's state is one vector, and
 * one visit to a clause serves 512 nodes with no branch to mispredict.
 *
 * Up to 32 variables, the clauses are too dense for propagation to pay:
 *   - sieve.h lists the assignments that break no clause, adding one variable at a time.
 *
 * Above that, three searches take turns, and the first to know the answer gives it:
 *   - walk.h is a local search in every lane. It ends most satisfiable formulas early.
 *   - tree.h is DPLL in every lane. Each lane picks its own branching variable.
 *   - learner.h is a plain CDCL solver, for formulas whose structure defeats DPLL. Its first turn
 *     comes after a formula of the 1992 size is normally done.
 *
 * Where a proof is wanted, the tree is recorded, and replay.h turns it into LRAT.
 *
 * The compiler's target selects AVX-512, AVX2 or portable vectors. docs/bitwise.md has more.
 */
#include "bitwise/learner.h"
#include "bitwise/sieve.h"
#include "bitwise/tree.h"
#include "bitwise/walk.h"

/* ---- Taking turns ------------------------------------------------------------------------- */

enum {
  TURN_LITERALS = 1 << 21, /* the tree's turn, in rounds times literals: about 20 ms */
  TURN_VISITS = 1 << 20,   /* as long a turn for the learner, in clause visits */
  LEAST_SHARE = 32,        /* a search that shows no promise gets this part of the time */
  WALK_SHARE = 20,         /* the walk goes ahead by this part of the tree's expected time... */
  WALK_LEAD = 8,           /* ...in up to so many turns for each of the tree's */
};

/* Most of the learner's work comes to nothing, so it writes lemmas only when it repeats a run that
 * ended in a refutation. */
static void prove_by_learner(void) {
  start_learner(true);
  while (run_learner(TURN_VISITS) == UNKNOWN) continue;
}

/* The passes of the walk that take as long as some rounds of the tree search. */
static long passes_for(long rounds) {
  return rounds * (search.recursive ? 48 : 20) / (database.longest < 3 ? 2 : database.longest - 1);
}

/* The walk's next turn, in rounds of the tree search. */
static long walk_turn(long rounds, long walked) {
  long lead = expected_rounds() / WALK_SHARE - walked;
  if (lead > WALK_LEAD * rounds) return WALK_LEAD * rounds;
  return lead > rounds / LEAST_SHARE ? lead : rounds / LEAST_SHARE + 1;
}

/* Gives each search its turn until one has the answer. */
static Answer take_turns(long rounds) {
  start_tree();
  for (long turn = 0, walked = 0;; turn++) {
    Answer answer = run_tree(rounds);
    if (answer == UNSATISFIABLE && proof.stream) replay_record();
    if (answer != UNKNOWN) return answer;

    long lead = walk_turn(rounds, walked);
    walked += lead;
    if (turn == 0) start_learner(false);
    long visits = (rounds + lead) * TURN_VISITS / rounds;
    answer = run_learner(learning_pays() ? visits : visits / LEAST_SHARE);
    if (answer == UNSATISFIABLE && proof.stream) prove_by_learner();
    if (answer != UNKNOWN) return answer;

    if (run_walk(passes_for(lead))) return SATISFIABLE;
  }
}

static bool solve_in_lanes(void) {
  normalize();
  build_database();
  long rounds = 1 + TURN_LITERALS / (formula.starts[formula.clauses] + 8 * formula.variables);
  /* A first walk is wasted on an unsatisfiable formula, so it is fitted to about a tenth of what
   * a small random formula's tree costs. */
  long passes = 2 + (long)formula.variables * database.length_end[MAX_SHORT] / (8 * LANES);
  start_walk();
  return run_walk(passes < rounds ? passes : rounds) || take_turns(rounds) == SATISFIABLE;
}

/* ---- The entrant's interface -------------------------------------------------------------- */

void init_sat(void) {
  init_vectors();
  init_sieve();
}

static bool solve(void) {
  if (formula.variables > SIEVE_VARIABLES) return solve_in_lanes();
  /* The sieve's refutations are far too long to write down. */
  return solve_by_sieve() || (proof.stream && solve_in_lanes());
}

void sat_proof(FILE *stream) { proof.stream = stream; }

int sat(char *text) {
  steps = 0;
  parse(text);
  bool satisfiable = solve();
  close_proof();
  return satisfiable;
}

int sat_value(int variable) {
  if (variable < 1 || variable > formula.variables) return 0;
  return model[variable - 1] ? 1 : -1;
}

long sat_steps(void) { return steps; }
