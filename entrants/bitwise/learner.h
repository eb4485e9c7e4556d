/* The learner: a plain CDCL solver, for formulas whose structure defeats DPLL. */
#pragma once

#include "proof.h"

/* The clauses lie in one array of ints. Each is a header and then its literals, of which the
 * first two are watched; the header links it into those two watch lists. 0 is no clause. */
typedef struct {
  int next[2];
  int number; /* in the proof */
  int glue;   /* decision levels in a learnt clause, 0 in an original one */
  int length;
  int literals[];
} Watched;

enum {
  HEADER_INTS = sizeof(Watched) / sizeof(int),
  RESTART_CONFLICTS = 100,
  FIRST_ROOM = 1 << 16, /* ints for learnt clauses */
};

static struct {
  int *arena;
  int used;
  int capacity;
  int watches[MAX_LITERALS];
  bool is_true[MAX_LITERALS];
  bool phase[MAX_VARIABLES];
  int level_of[MAX_VARIABLES];
  int reason[MAX_VARIABLES];
  double activity[MAX_VARIABLES];
  double bump;
  int trail[MAX_VARIABLES];
  int assigned;
  int propagated;
  int level;
  long conflicts;
  long levels; /* summed over the conflicts... */
  long glues;  /* ...and how many of them the learnt clauses needed */
  long effort; /* clause visits left in this turn */
  bool refuted;
  bool proving;
  int unit_number[MAX_VARIABLES]; /* the clause that proves a value at level 0 */
} learner;

static Watched *watched(int reference) { return (Watched *)(learner.arena + reference); }

/* Writes a lemma under whose negation the trail leads to a false clause. Returns its number. */
static int prove(const int *literals, int length, const Watched *conflict) {
  enum { UNSEEN, NEEDED, ASSUMED } marks[MAX_VARIABLES] = {UNSEEN};
  int number = begin_lemma();
  for (int index = 0; index < length; index++) {
    marks[literals[index] / 2] = ASSUMED;
    write_literal(literals[index]);
  }
  end_list();
  int hints[MAX_VARIABLES + 1] = {conflict->number};
  int count = 1;
  const Watched *clause = conflict;
  for (int position = learner.assigned - 1; position >= 0; position--) {
    for (int index = 0; clause && index < clause->length; index++)
      if (marks[clause->literals[index] / 2] == UNSEEN) marks[clause->literals[index] / 2] = NEEDED;
    clause = NULL;
    int variable = learner.trail[position] / 2;
    if (marks[variable] != NEEDED) continue;
    if (learner.level_of[variable]) clause = watched(learner.reason[variable]);
    hints[count++] = clause ? clause->number : learner.unit_number[variable];
  }
  while (count) write_clause_number(hints[--count]);
  end_list();
  return number;
}

static void assign(int literal, int reason) {
  if (learner.proving && reason && learner.level == 0)
    learner.unit_number[literal / 2] = prove(&literal, 1, watched(reason));
  learner.is_true[literal] = true;
  learner.level_of[literal / 2] = learner.level;
  learner.reason[literal / 2] = reason;
  learner.trail[learner.assigned++] = literal;
}

static void backtrack(int level) {
  while (learner.assigned && learner.level_of[learner.trail[learner.assigned - 1] / 2] > level) {
    int literal = learner.trail[--learner.assigned];
    learner.is_true[literal] = false;
    learner.phase[literal / 2] = literal % 2 == 0;
    learner.propagated = learner.assigned;
  }
  learner.level = level;
}

static void watch(int reference, int side) {
  Watched *clause = watched(reference);
  clause->next[side] = learner.watches[clause->literals[side]];
  learner.watches[clause->literals[side]] = reference;
}

/* Keeps the clause that was written at the arena's end, and returns its reference. */
static int keep_clause(void) {
  int reference = learner.used;
  learner.used += HEADER_INTS + watched(reference)->length;
  watch(reference, 0);
  watch(reference, 1);
  return reference;
}

static void resize_arena(int capacity) {
  learner.capacity = capacity;
  learner.arena = realloc(learner.arena, capacity * sizeof(int));
  if (!learner.arena) abort();
}

static void start_learner(bool proving) {
  free(learner.arena);
  memset(&learner, 0, sizeof learner);
  resize_arena(formula.starts[formula.clauses] + formula.clauses * HEADER_INTS + FIRST_ROOM);
  learner.used = 1;
  learner.bump = 1;
  learner.proving = proving;
  for (int index = 0; index < formula.clauses; index++) {
    const uint16_t *literals = formula.literals + formula.starts[index];
    Watched *clause = watched(learner.used);
    clause->number = formula.numbers[index];
    clause->glue = 0;
    clause->length = clause_length(index);
    for (int position = 0; position < clause->length; position++)
      clause->literals[position] = literals[position];
    if (clause->length > 1) {
      keep_clause();
    } else if (learner.is_true[literals[0] ^ 1]) {
      learner.refuted = true;
      if (proving) prove(NULL, 0, clause);
      return;
    } else if (!learner.is_true[literals[0]]) {
      assign(literals[0], learner.used);
    }
  }
}

/* Visits the watchers of a literal that became false. Returns a false clause, or 0. */
static int visit_watchers(int literal) {
  for (int *link = &learner.watches[literal]; *link; learner.effort--) {
    int reference = *link;
    Watched *clause = watched(reference);
    int side = clause->literals[1] == literal;
    int other = clause->literals[!side];
    int spare = learner.is_true[other] ? clause->length : 2;
    while (spare < clause->length && learner.is_true[clause->literals[spare] ^ 1]) spare++;
    if (spare < clause->length) {
      clause->literals[side] = clause->literals[spare];
      clause->literals[spare] = literal;
      *link = clause->next[side];
      watch(reference, side);
      continue;
    }
    if (learner.is_true[other ^ 1]) return reference;
    if (!learner.is_true[other]) assign(other, reference);
    link = &clause->next[side];
  }
  return 0;
}

static void bump(int variable) {
  learner.activity[variable] += learner.bump;
  if (learner.activity[variable] < 1e100) return;
  for (int other = 0; other < formula.variables; other++) learner.activity[other] *= 1e-100;
  learner.bump *= 1e-100;
}

/* Writes the conflict's first-UIP clause at the arena's end, with the asserted literal first. */
static Watched *analyze(int conflict) {
  Watched *learnt = watched(learner.used);
  bool seen[MAX_VARIABLES] = {0};
  int pending = 0;
  int position = learner.assigned;
  learnt->length = 1;
  do {
    const Watched *clause = watched(conflict);
    for (int index = 0; index < clause->length; index++) {
      int variable = clause->literals[index] / 2;
      if (seen[variable] || learner.level_of[variable] == 0) continue;
      seen[variable] = true;
      bump(variable);
      if (learner.level_of[variable] == learner.level)
        pending++;
      else
        learnt->literals[learnt->length++] = clause->literals[index];
    }
    position--;
    while (!seen[learner.trail[position] / 2]) position--;
    conflict = learner.reason[learner.trail[position] / 2];
  } while (--pending);
  learnt->literals[0] = learner.trail[position] ^ 1;
  return learnt;
}

static void learn(int conflict) {
  Watched *learnt = analyze(conflict);
  bool level_seen[MAX_VARIABLES + 1] = {0};
  int jump = 0;
  learnt->glue = 1;
  for (int index = 1; index < learnt->length; index++) {
    int literal = learnt->literals[index];
    int level = learner.level_of[literal / 2];
    learnt->glue += !level_seen[level];
    level_seen[level] = true;
    if (level <= jump) continue;
    jump = level;
    learnt->literals[index] = learnt->literals[1];
    learnt->literals[1] = literal;
  }
  if (learner.proving) learnt->number = prove(learnt->literals, learnt->length, watched(conflict));
  learner.levels += learner.level;
  learner.glues += learnt->glue;
  backtrack(jump);
  assign(learnt->literals[0], learnt->length > 1 ? keep_clause() : learner.used);
  learner.bump *= 1.05;
}

/* At level 0, drops the learnt clauses of highest glue, about half by size, and adds room. */
static void forget(void) {
  int size_by_glue[MAX_VARIABLES + 1] = {0};
  const int end = learner.used;
  for (int reference = 1; reference < end; reference += HEADER_INTS + watched(reference)->length)
    size_by_glue[watched(reference)->glue] += HEADER_INTS + watched(reference)->length;
  int max_glue = 0;
  for (int room = (end - size_by_glue[0]) / 2; max_glue < MAX_VARIABLES; max_glue++) {
    room -= size_by_glue[max_glue + 1];
    if (room < 0) break;
  }
  memset(learner.watches, 0, sizeof learner.watches);
  learner.used = 1;
  for (int reference = 1, size; reference < end; reference += size) {
    size = HEADER_INTS + watched(reference)->length;
    if (watched(reference)->glue > max_glue) {
      if (learner.proving) delete_clauses(&watched(reference)->number, 1);
      continue;
    }
    memmove(watched(learner.used), watched(reference), size * sizeof(int));
    keep_clause();
  }
  resize_arena(learner.capacity + FIRST_ROOM / 8);
}

/* On a random formula, a learnt clause needs half of the decisions or more, and saves little. */
static bool learning_pays(void) { return 5 * learner.glues < 2 * learner.levels; }

/* The free variable of highest activity, or -1. */
static int most_active(void) {
  int best = -1;
  for (int variable = 0; variable < formula.variables; variable++) {
    if (learner.is_true[2 * variable] || learner.is_true[2 * variable + 1]) continue;
    if (best < 0 || learner.activity[variable] > learner.activity[best]) best = variable;
  }
  learner.effort -= formula.variables / 8;
  return best;
}

static Answer run_learner(long effort) {
  if (learner.refuted) return UNSATISFIABLE;
  learner.effort = effort;
  while (learner.effort > 0) {
    if (learner.used + HEADER_INTS + MAX_VARIABLES > learner.capacity) {
      backtrack(0);
      forget();
    }
    if (learner.propagated < learner.assigned) {
      int conflict = visit_watchers(learner.trail[learner.propagated++] ^ 1);
      if (!conflict) continue;
      if (learner.level == 0) {
        if (learner.proving) prove(NULL, 0, watched(conflict));
        return UNSATISFIABLE;
      }
      learn(conflict);
      if (++learner.conflicts % RESTART_CONFLICTS == 0) backtrack(0);
      continue;
    }
    int variable = most_active();
    if (variable < 0) {
      for (int index = 0; index < formula.variables; index++)
        model[index] = learner.is_true[2 * index];
      return SATISFIABLE;
    }
    learner.level++;
    steps++;
    assign(2 * variable + !learner.phase[variable], 0);
  }
  return UNKNOWN;
}
