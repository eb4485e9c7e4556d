/* Pretolani, fifth in 1992: the B-reduction algorithm with extended 2-SAT relaxation.
 *
 * This is a reconstruction from section 5.3 of Buro and Kleine Büning, "Report on a SAT
 * competition" (1992). It is not the code of Giorgio Gallo and Daniele Pretolani.
 *
 * A variable is a node of a directed hypergraph. A clause is an arc from its negated variables,
 * the tail, to its positive ones, the head. A B-reduction keeps one head node an arc, which makes
 * a Horn formula, and a B-visit finds that formula's least model. If the visit reaches an arc with
 * no head, that arc ends a B-hyperpath, and the search branches on which tail node is false.
 *
 * Choices that the report leaves open:
 * - Q is a stack, and one hypergraph is changed in place.
 * - The relaxation is the guess-and-deduce method for 2-SAT. It rejects a guess whose own
 *   consequences falsify a 3-clause, and never revises one that it accepted, so it can miss a
 *   contradiction. Only its verdict is used.
 * - The B-reduction is chosen during the visit: a head node that is already reached, or else the
 *   first.
 * - Of the hyperpaths, that with the shortest last arc is taken, then that with the heaviest.
 *   Weights count occurrences in 2-clauses and 3-clauses. The heaviest node is false first.
 * - In step 5, "n is set to false" is read of the variable; read of the literal, it loses models.
 * - A k-way branch counts as one decision.
 * - Repeated literals and tautologies are dropped on reading.
 */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "cnf.h"

/* Variable v has the literals 2v and, negated, 2v + 1. */
enum { MAX_VARIABLES = 1000, MAX_LITERALS = 2 * MAX_VARIABLES + 2 };

/* An arc's size is the number of its literals that are not false, plus SATISFIED for each true
 * one. So an assignment is one addition an arc. */
enum { SATISFIED = 1 << 10 };

/* What an occurrence in a 2-clause weighs, against 1 in a 3-clause. */
enum { PAIR_WEIGHT = 8 };
enum { NO_ARC = -1 };

static int variables, arc_count;
static long decisions;
static int *arc_size;
static short *tail_size; /* the tail nodes that are not true */

/* An arc's literals, and a literal's arcs, run from its start to the next one's. The arcs of a
 * negative literal are its node's forward star; those of a positive one, the backward star. */
static short *arc_literals;
static int *arc_start;
static int *stars;
static int star_start[MAX_LITERALS + 1];

/* All arcs, with the unsatisfied ones first. */
static int *open_arcs, open_count;

static signed char value[MAX_LITERALS];
static int trail[MAX_VARIABLES], assigned;

/* The 2-clauses and 3-clauses of the current subformula, listed by literal. Entry 0 ends a list. */
typedef struct {
  short second, third;
  int next;
} Entry;

static Entry *entries;
static int entry_count;
static int first_pair[MAX_LITERALS], first_triple[MAX_LITERALS];
static int weights[MAX_LITERALS];

/* The relaxation's assignment: per literal, the guess that made it true, or 0. */
static int true_by[MAX_LITERALS];

/* The B-visit: per arc, how many tail nodes it waits for; and the arcs that wait for none. */
static short *waiting;
static int *ready;
static bool reached[MAX_LITERALS]; /* a node goes by its positive literal */

static bool is_negative(int literal) { return literal & 1; }

static void assign(int literal) {
  value[literal] = 1;
  value[literal ^ 1] = -1;
  trail[assigned++] = literal;
}

/* Makes true the last literal of an arc that is not false; false if there is none. */
static bool assign_unit(int arc) {
  for (int at = arc_start[arc]; at < arc_start[arc + 1]; at++) {
    int literal = arc_literals[at];
    if (value[literal] < 0) continue;
    if (!value[literal]) assign(literal);
    return true;
  }
  return false;
}

static void add_to_sizes(int literal, int amount) {
  int end = star_start[literal + 1];
  for (int at = star_start[literal]; at < end; at++) arc_size[stars[at]] += amount;
}

/* Discounts a false literal from its arcs and queues the new units; false on a conflict. */
static bool shorten_arcs(int literal) {
  bool consistent = true;
  int end = star_start[literal + 1];
  for (int at = star_start[literal]; at < end; at++) {
    if (--arc_size[stars[at]] == 1 && consistent) consistent = assign_unit(stars[at]);
  }
  return consistent;
}

/* Takes a true literal's arcs, and a true node, out of the hypergraph; step -1 puts them back. */
static void remove_satisfied(int literal, int step) {
  add_to_sizes(literal, step * SATISFIED);
  if (is_negative(literal)) return;
  int end = star_start[(literal ^ 1) + 1];
  for (int at = star_start[literal ^ 1]; at < end; at++) tail_size[stars[at]] -= step;
}

/* Takes back the trail from `mark` on, whose negations were discounted up to `shortened`. */
static void unassign(int mark, int shortened) {
  while (assigned > mark) {
    int literal = trail[--assigned];
    if (assigned < shortened) add_to_sizes(literal ^ 1, 1);
    value[literal] = 0;
    value[literal ^ 1] = 0;
  }
}

/* Step 2, on the trail from `mark` on. A conflict takes that part of the trail back. */
static bool resolve_units(int mark) {
  for (int next = mark; next < assigned; next++) {
    if (shorten_arcs(trail[next] ^ 1)) continue;
    unassign(mark, next + 1);
    return false;
  }
  for (int next = mark; next < assigned; next++) remove_satisfied(trail[next], 1);
  return true;
}

static void backtrack(int mark) {
  for (int next = mark; next < assigned; next++) remove_satisfied(trail[next], -1);
  unassign(mark, assigned);
}

/* Swaps satisfied arcs out of the open ones, so that restoring open_count brings them back. */
static void drop_satisfied_arcs(void) {
  int kept = 0;
  for (int i = 0, end = open_count; i < end; i++) {
    int arc = open_arcs[i];
    open_arcs[i] = open_arcs[kept];
    open_arcs[kept] = arc;
    kept += arc_size[arc] < SATISFIED;
  }
  open_count = kept;
}

/* Copies out the free literals of an open arc. */
static void get_free_literals(int arc, short *literals) {
  const short *literal = arc_literals + arc_start[arc];
  for (int found = 0, size = arc_size[arc]; found < size; literal++) {
    literals[found] = *literal;
    found += !value[*literal];
  }
}

static void add_entry(int *first, int second, int third) {
  entries[++entry_count] = (Entry){second, third, *first};
  *first = entry_count;
}

static void list_short_clauses(void) {
  size_t bytes = (2 * variables + 2) * sizeof(int);
  memset(first_pair, 0, bytes);
  memset(first_triple, 0, bytes);
  memset(weights, 0, bytes);
  entry_count = 0;
  for (int i = 0; i < open_count; i++) {
    int arc = open_arcs[i];
    short literals[3];
    if (arc_size[arc] == 2) {
      get_free_literals(arc, literals);
      add_entry(&first_pair[literals[0]], literals[1], 0);
      add_entry(&first_pair[literals[1]], literals[0], 0);
      weights[literals[0]] += PAIR_WEIGHT;
      weights[literals[1]] += PAIR_WEIGHT;
    } else if (arc_size[arc] == 3) {
      get_free_literals(arc, literals);
      /* One list is enough: a 3-clause matters only once all its literals are false. */
      add_entry(&first_triple[literals[0]], literals[1], literals[2]);
      for (int k = 0; k < 3; k++) weights[literals[k]]++;
    }
  }
}

/* Whether a guess, which made `literal` false, leaves a 3-clause in that literal's list false. */
static bool falsifies_triple(int literal, int guess) {
  for (int at = first_triple[literal]; at; at = entries[at].next) {
    const Entry *triple = &entries[at];
    if ((true_by[triple->second ^ 1] == guess) & (true_by[triple->third ^ 1] == guess)) return true;
  }
  return false;
}

/* Extends the relaxation's assignment by a literal and what the 2-clauses deduce from it, unless
 * that falsifies a short clause. Earlier guesses are never blamed, so a rejection is a proof. */
static bool try_guess(int guess) {
  static int deduced[MAX_VARIABLES];
  int count = 0;
  deduced[count++] = guess;
  true_by[guess] = guess;
  bool rejected = false;
  for (int next = 0; next < count && !rejected; next++) {
    for (int at = first_pair[deduced[next] ^ 1]; at && !rejected; at = entries[at].next) {
      int literal = entries[at].second;
      rejected = true_by[literal ^ 1] == guess;
      if (rejected || true_by[literal]) continue;
      true_by[literal] = guess;
      deduced[count++] = literal;
    }
  }
  for (int next = 0; next < count && !rejected; next++) {
    rejected = falsifies_triple(deduced[next] ^ 1, guess);
  }
  if (!rejected) return true;
  while (count) true_by[deduced[--count]] = 0;
  return false;
}

/* Step 3; false on a contradiction. */
static bool solve_relaxation(void) {
  memset(true_by, 0, (2 * variables + 2) * sizeof *true_by);
  for (int literal = 2; literal <= 2 * variables; literal += 2) {
    /* With only one sign in the 2-clauses, a variable has a value that deduces nothing. */
    if (!first_pair[literal] || !first_pair[literal ^ 1]) continue;
    if (true_by[literal] || true_by[literal ^ 1]) continue;
    if (!try_guess(literal) && !try_guess(literal ^ 1)) return false;
  }
  return true;
}

/* A product, which favours nodes that shorten clauses under either value. */
static double weigh_node(int literal) {
  return (weights[literal] + 1.0) * (weights[literal ^ 1] + 1.0);
}

static double weigh_arc(int arc) {
  double sum = 0;
  for (int at = arc_start[arc]; at < arc_start[arc + 1]; at++) {
    if (!value[arc_literals[at]]) sum += weigh_node(arc_literals[at]);
  }
  return sum;
}

static bool is_better_last_arc(int arc, int best) {
  if (best == NO_ARC) return true;
  if (arc_size[arc] != arc_size[best]) return arc_size[arc] < arc_size[best];
  return weigh_arc(arc) > weigh_arc(best);
}

static bool has_reached_head(int arc) {
  bool found = false;
  for (int at = arc_start[arc]; at < arc_start[arc + 1]; at++) found |= reached[arc_literals[at]];
  return found;
}

static int first_head(int arc) {
  const short *literal = arc_literals + arc_start[arc];
  while (is_negative(*literal) || value[*literal]) literal++;
  return *literal;
}

/* Reaches a node, queues the arcs that waited only for it, and returns the queue's new length. */
static int reach_node(int node, int count) {
  reached[node] = true;
  int end = star_start[(node ^ 1) + 1];
  for (int at = star_start[node ^ 1]; at < end; at++) {
    int arc = stars[at];
    ready[count] = arc;
    count += (--waiting[arc] == 0) & (arc_size[arc] < SATISFIED);
  }
  return count;
}

/* Step 4: the last arc of a B-hyperpath, or NO_ARC if the reached nodes are a model. */
static int find_last_arc(void) {
  memset(reached, 0, (2 * variables + 2) * sizeof *reached);
  int count = 0;
  for (int i = 0; i < open_count; i++) {
    int arc = open_arcs[i];
    waiting[arc] = tail_size[arc];
    ready[count] = arc;
    count += !tail_size[arc];
  }
  int best = NO_ARC;
  for (int next = 0; next < count; next++) {
    int arc = ready[next];
    if (arc_size[arc] > tail_size[arc]) {
      /* Keeping a head node that is already reached adds no constraint. */
      if (!has_reached_head(arc)) count = reach_node(first_head(arc), count);
    } else if (is_better_last_arc(arc, best)) {
      best = arc;
    }
  }
  return best;
}

static void complete_model(void) {
  for (int node = 2; node <= 2 * variables; node += 2) {
    if (!value[node]) assign(reached[node] ? node : node ^ 1);
  }
}

static void sort_heaviest_first(short *literals, int count) {
  for (int i = 1; i < count; i++) {
    short literal = literals[i];
    int place = i;
    for (; place && weigh_node(literals[place - 1]) < weigh_node(literal); place--) {
      literals[place] = literals[place - 1];
    }
    literals[place] = literal;
  }
}

static bool search(int mark);

/* Step 5: subformula i has the arc's node i false and the nodes before it true. */
static bool branch(int arc) {
  int size = arc_size[arc];
  short literals[size];
  get_free_literals(arc, literals);
  sort_heaviest_first(literals, size);
  decisions++;
  int mark = assigned;
  for (int i = 0; i < size; i++) {
    for (int j = 0; j < i; j++) assign(literals[j] ^ 1);
    assign(literals[i]);
    if (search(mark)) return true;
  }
  return false;
}

/* Steps 3 to 5. */
static bool solve_subformula(void) {
  drop_satisfied_arcs();
  list_short_clauses();
  if (!solve_relaxation()) return false;
  int arc = find_last_arc();
  if (arc != NO_ARC) return branch(arc);
  complete_model();
  return true;
}

/* Solves the formula under the trail, which is new from `mark` on. Failure takes that back. */
static bool search(int mark) {
  if (!resolve_units(mark)) return false;
  int open_before = open_count;
  if (solve_subformula()) return true;
  open_count = open_before;
  backtrack(mark);
  return false;
}

static void *allocate(size_t count, size_t size) {
  void *memory = calloc(count + 1, size);
  if (!memory) abort();
  return memory;
}

static void read_formula(char *text) {
  struct cnf cnf = cnf_parse(text, CNF_TIDY);
  size_t most_arcs = cnf.clauses;
  size_t most_literals = cnf.size;
  arc_size = allocate(most_arcs, sizeof *arc_size);
  tail_size = allocate(most_arcs, sizeof *tail_size);
  arc_start = allocate(most_arcs, sizeof *arc_start);
  open_arcs = allocate(most_arcs, sizeof *open_arcs);
  waiting = allocate(most_arcs, sizeof *waiting);
  ready = allocate(most_arcs, sizeof *ready);
  entries = allocate(2 * most_arcs, sizeof *entries);
  arc_literals = allocate(most_literals, sizeof *arc_literals);
  stars = allocate(most_literals, sizeof *stars);
  variables = cnf.variables;
  arc_count = 0;
  for (int used = 0, at = 0; at < cnf.size; at++) {
    if (cnf.literals[at])
      arc_literals[used++] = cnf_index(cnf.literals[at]);
    else
      arc_start[++arc_count] = used;
  }
  cnf_free(&cnf);
}

static void build_hypergraph(void) {
  memset(star_start, 0, sizeof star_start);
  for (int at = 0; at < arc_start[arc_count]; at++) star_start[arc_literals[at]]++;
  for (int literal = 1; literal <= MAX_LITERALS; literal++) {
    star_start[literal] += star_start[literal - 1];
  }
  for (int arc = arc_count - 1; arc >= 0; arc--) {
    open_arcs[arc] = arc;
    for (int at = arc_start[arc]; at < arc_start[arc + 1]; at++) {
      int literal = arc_literals[at];
      stars[--star_start[literal]] = arc;
      arc_size[arc]++;
      tail_size[arc] += is_negative(literal);
    }
  }
  open_count = arc_count;
}

/* Queues the units of the input; false if two clash. */
static bool start_search(void) {
  memset(value, 0, sizeof value);
  assigned = 0;
  decisions = 0;
  for (int arc = 0; arc < arc_count; arc++) {
    if (arc_size[arc] == 1 && !assign_unit(arc)) return false;
  }
  return true;
}

void init_sat(void) {}

int sat(char *formula) {
  read_formula(formula);
  build_hypergraph();
  bool satisfiable = start_search() && search(0);
  free(arc_size);
  free(tail_size);
  free(arc_start);
  free(open_arcs);
  free(waiting);
  free(ready);
  free(entries);
  free(arc_literals);
  free(stars);
  return satisfiable;
}

int sat_value(int variable) { return value[2 * variable]; }

long sat_steps(void) { return decisions; }
