/* Stamm, second in 1992: Böhm's solver, with a 2-SAT procedure at every node.
 *
 * This is a reconstruction from section 5.1 of Buro and Kleine Büning, "Report on a SAT
 * competition" (1992). It is not Hermann Stamm's code.
 *
 * As in 1992, the linked lists and the branching rule are those of boehm.c. Between the unit rule
 * and the pure-literal rule, the binary clauses are read as an implication graph. A strongly
 * connected component that holds x and -x refutes the node, and a path from x to -x makes x false.
 *
 * Choices that the report leaves open:
 * - The literals of a component are identified in the graph only; no clause is rewritten.
 * - Paths are found by a transitive closure in bit sets, within Tarjan's search for components.
 * - The unit rule and the 2-SAT procedure alternate until neither assigns anything.
 * - As in boehm.c: ties go to the lowest variable and the positive sign, satisfied clauses are
 *   unlinked after unit propagation, and repeated literals and tautologies are dropped on reading.
 */
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "cnf.h"

/* Variable v has the literals 2v and, negated, 2v + 1. */
enum { MAX_VARIABLES = 1000, MAX_LITERALS = 2 * MAX_VARIABLES + 2 };
enum { ALPHA = 1, BETA = 2 };

/* An occurrence of a literal, or the head of a list. Every list is a ring through its head. */
typedef struct Cell {
  struct Cell *up, *down;    /* the same literal; for a clause's head, clauses of equal length */
  struct Cell *left, *right; /* the same clause */
  struct Cell *clause;
  union {
    int literal;
    int length; /* in a clause's head */
  };
} Cell;

static Cell occurrences[MAX_LITERALS];
static Cell clauses_of_length[MAX_VARIABLES + 1];
static int variables, longest;
static long decisions;

static signed char value[MAX_LITERALS];
static int trail[MAX_VARIABLES], assigned;

/* Literals that lost their last occurrence since the last decision. */
static int vanished[MAX_LITERALS], vanished_count;

/* The implication graph. Edge 0 ends a list. */
typedef struct {
  int target, next;
} Edge;

static Edge *edges;
static int first_edge[MAX_LITERALS];

/* Tarjan's search: 0 before a literal's visit, then its place on the stack, then FINISHED. */
enum { FINISHED = INT_MAX };
static int place[MAX_LITERALS];
static int stack[MAX_LITERALS], stack_size;

/* Per literal, the literals that it implies, as a bit set of `words` words. */
static uint64_t reachable[MAX_LITERALS * (MAX_LITERALS / 64 + 1)];
static int words;

static bool is_empty(const Cell *head) { return head->down == head; }

static void unlink_cell(Cell *cell) {
  cell->up->down = cell->down;
  cell->down->up = cell->up;
}

static void insert_cell(Cell *head, Cell *cell) {
  cell->up = head;
  cell->down = head->down;
  head->down->up = cell;
  head->down = cell;
}

static void resize_clause(Cell *clause, int length) {
  unlink_cell(clause);
  clause->length = length;
  insert_cell(&clauses_of_length[length], clause);
}

static void assign(int literal) {
  value[literal] = 1;
  value[literal ^ 1] = -1;
  trail[assigned++] = literal;
}

/* Makes a literal true; false if it is too late for that. */
static bool require(int literal) {
  if (!value[literal]) assign(literal);
  return value[literal] > 0;
}

/* Takes a false literal out of its clauses and queues the new units; false on a conflict. */
static bool remove_literal(int literal) {
  bool consistent = true;
  Cell *head = &occurrences[literal];
  for (Cell *cell = head->down; cell != head; cell = cell->down) {
    Cell *clause = cell->clause;
    cell->left->right = cell->right;
    cell->right->left = cell->left;
    resize_clause(clause, clause->length - 1);
    if (clause->length == 1) consistent &= require(clause->right->literal);
  }
  return consistent;
}

static void restore_literal(int literal) {
  Cell *head = &occurrences[literal];
  for (Cell *cell = head->up; cell != head; cell = cell->up) {
    cell->left->right = cell;
    cell->right->left = cell;
    resize_clause(cell->clause, cell->clause->length + 1);
  }
}

/* Takes out the clauses of a true literal. Its own list stays, as the record of what went. */
static void remove_clauses(int literal) {
  Cell *head = &occurrences[literal];
  for (Cell *cell = head->down; cell != head; cell = cell->down) {
    for (Cell *other = cell->right; other != cell; other = other->right) {
      unlink_cell(other);
      if (other->up == other->down && other != cell->clause) {
        vanished[vanished_count++] = other->literal;
      }
    }
  }
}

static void restore_clauses(int literal) {
  Cell *head = &occurrences[literal];
  for (Cell *cell = head->up; cell != head; cell = cell->up) {
    Cell *clause = cell->clause;
    /* Resizing reorders the lists by length, so the clause's old neighbours are of no use. */
    insert_cell(&clauses_of_length[clause->length], clause);
    for (Cell *other = cell->left; other != cell; other = other->left) {
      other->up->down = other;
      other->down->up = other;
    }
  }
}

/* Takes back the trail from `mark` on, whose negations were removed up to `removed`. */
static void unassign(int mark, int removed) {
  while (removed > mark) restore_literal(trail[--removed] ^ 1);
  while (assigned > mark) {
    int literal = trail[--assigned];
    value[literal] = 0;
    value[literal ^ 1] = 0;
  }
}

/* The unit rule on the trail from `mark` on. A conflict takes that part of the trail back. */
static bool propagate(int mark) {
  for (int next = mark; next < assigned; next++) {
    if (remove_literal(trail[next] ^ 1)) continue;
    unassign(mark, next + 1);
    return false;
  }
  for (int next = mark; next < assigned; next++) remove_clauses(trail[next]);
  return true;
}

/* Undoes a propagation from `mark` to `propagated`, and the pure literals set after it. */
static void backtrack(int mark, int propagated) {
  for (int next = assigned - 1; next >= mark; next--) restore_clauses(trail[next]);
  unassign(mark, propagated);
}

static void assign_pure_literals(void) {
  while (vanished_count) {
    int literal = vanished[--vanished_count] ^ 1;
    if (value[literal]) continue;
    assign(literal);
    remove_clauses(literal);
  }
}

/* The report's H, from the occurrences of a variable's two signs in clauses of one length. */
static int weigh(int positive, int negative) {
  if (positive > negative) return ALPHA * positive + BETA * negative;
  return ALPHA * negative + BETA * positive;
}

/* The occurrences of a literal in clauses of `low` to `high` literals. */
static int count_occurrences(int literal, int low, int high) {
  int count = 0;
  const Cell *head = &occurrences[literal];
  for (const Cell *cell = head->down; cell != head; cell = cell->down) {
    count += cell->clause->length >= low && cell->clause->length <= high;
  }
  return count;
}

/* Keeps the candidates of greatest H, in order, and returns their number. */
static int keep_heaviest(int *candidates, int count, const int *frequency) {
  int kept = 0;
  int best = 0;
  for (int i = 0; i < count; i++) {
    int literal = candidates[i];
    int weight = weigh(frequency[literal], frequency[literal ^ 1]);
    if (weight < best) continue;
    if (weight > best) kept = 0;
    best = weight;
    candidates[kept++] = literal;
  }
  return kept;
}

/* The literal of greatest vector (H_1, H_2, ...), or 0 when no clause is left. */
static int choose_literal(void) {
  static int frequency[MAX_LITERALS];
  static int candidates[MAX_VARIABLES];
  int length = 2;
  while (length <= longest && is_empty(&clauses_of_length[length])) length++;
  if (length > longest) return 0;

  memset(frequency, 0, (2 * variables + 2) * sizeof *frequency);
  const Cell *head = &clauses_of_length[length];
  for (const Cell *clause = head->down; clause != head; clause = clause->down) {
    for (const Cell *cell = clause->right; cell != clause; cell = cell->right) {
      frequency[cell->literal]++;
    }
  }
  int count = 0;
  for (int literal = 2; literal <= 2 * variables; literal += 2) {
    candidates[count] = literal;
    count += frequency[literal] + frequency[literal ^ 1] > 0;
  }
  count = keep_heaviest(candidates, count, frequency);

  /* Few variables tie, so their own lists are shorter than the list of longer clauses. */
  while (count > 1 && ++length <= longest) {
    if (is_empty(&clauses_of_length[length])) continue;
    for (int i = 0; i < count; i++) {
      frequency[candidates[i]] = count_occurrences(candidates[i], length, length);
      frequency[candidates[i] ^ 1] = count_occurrences(candidates[i] ^ 1, length, length);
    }
    count = keep_heaviest(candidates, count, frequency);
  }
  int best = candidates[0];
  if (count_occurrences(best, 2, longest) < count_occurrences(best ^ 1, 2, longest)) best ^= 1;
  return best;
}

static void add_edge(int edge, int source, int target) {
  edges[edge] = (Edge){target, first_edge[source]};
  first_edge[source] = edge;
}

static void build_graph(void) {
  memset(first_edge, 0, (2 * variables + 2) * sizeof *first_edge);
  int count = 0;
  const Cell *head = &clauses_of_length[2];
  for (const Cell *clause = head->down; clause != head; clause = clause->down) {
    add_edge(++count, clause->left->literal ^ 1, clause->right->literal);
    add_edge(++count, clause->right->literal ^ 1, clause->left->literal);
  }
}

static uint64_t *reachable_from(int literal) { return reachable + literal * words; }

static bool reaches(int source, int target) {
  return reachable_from(source)[target >> 6] >> (target & 63) & 1;
}

/* Pops a component and identifies its literals: each reaches all that the root does. */
static void finish_component(int root) {
  for (;;) {
    int member = stack[--stack_size];
    place[member] = FINISHED;
    if (member == root) return;
    memcpy(reachable_from(member), reachable_from(root), words * sizeof *reachable);
  }
}

/* Tarjan's search from a literal; returns the lowest place on the stack that it reaches. */
static int visit(int literal) {
  uint64_t *reached = reachable_from(literal);
  stack[stack_size++] = literal;
  place[literal] = stack_size;
  int lowest = stack_size;
  for (int edge = first_edge[literal]; edge; edge = edges[edge].next) {
    int target = edges[edge].target;
    reached[target >> 6] |= UINT64_C(1) << (target & 63);
    if (!first_edge[target]) continue;
    int low = place[target] ? place[target] : visit(target);
    if (low < lowest) lowest = low;
    const uint64_t *beyond = reachable_from(target);
    for (int word = 0; word < words; word++) reached[word] |= beyond[word];
  }
  if (lowest == place[literal]) finish_component(literal);
  return lowest;
}

/* Assigns what the binary clauses force; false, with nothing assigned, if they have no model. */
static bool solve_binary_clauses(void) {
  static int sources[MAX_LITERALS];
  if (is_empty(&clauses_of_length[2])) return true;
  build_graph();
  int literals = 2 * variables + 2;
  memset(place, 0, literals * sizeof *place);
  memset(reachable, 0, literals * words * sizeof *reachable);
  int count = 0;
  for (int literal = 2; literal < literals; literal++) {
    sources[count] = literal;
    count += first_edge[literal] != 0;
  }
  for (int i = 0; i < count; i++) {
    if (!place[sources[i]]) visit(sources[i]);
  }
  int failed = 0;
  for (int i = 0; i < count; i++) {
    int literal = sources[i];
    if (!reaches(literal, literal ^ 1)) continue;
    if (reaches(literal ^ 1, literal)) return false; /* both are in one component */
    sources[failed++] = literal;
  }
  /* The unit rule goes on to assign whatever these reach. */
  for (int i = 0; i < failed; i++) assign(sources[i] ^ 1);
  return true;
}

static bool search(int mark);

static bool branch(void) {
  assign_pure_literals();
  int literal = choose_literal();
  if (!literal) return true;
  decisions++;
  for (int side = 0; side < 2; side++) {
    vanished_count = 0; /* a refuted branch may have left some */
    assign(literal ^ side);
    if (search(assigned - 1)) return true;
  }
  return false;
}

/* Solves the formula under the trail, which is new from `mark` on. Failure takes that back. */
static bool search(int mark) {
  if (!propagate(mark)) return false;
  int propagated = assigned;
  if (solve_binary_clauses()) {
    bool forced = assigned > propagated;
    if (forced ? search(propagated) : branch()) return true;
  }
  backtrack(mark, propagated);
  return false;
}

/* Links a clause's head and the cells after it into the formula. */
static void link_clause(Cell *clause, const int *literals, int length) {
  clause->length = length;
  insert_cell(&clauses_of_length[length], clause);
  for (int i = 0; i < length; i++) {
    Cell *cell = &clause[i + 1];
    cell->literal = cnf_index(literals[i]);
    cell->clause = clause;
    cell->left = cell - 1;
    cell->left->right = cell;
    insert_cell(&occurrences[cell->literal], cell);
  }
  clause->left = &clause[length];
  clause->left->right = clause;
  if (length > longest) longest = length;
}

static void empty_lists(Cell *heads, int count) {
  for (Cell *head = heads; head < heads + count; head++) {
    head->up = head;
    head->down = head;
  }
}

/* Builds the lists, and returns the memory that holds them. */
static Cell *read_formula(char *text) {
  struct cnf cnf = cnf_parse(text, CNF_TIDY);
  size_t capacity = cnf.size + 1;
  Cell *cells = malloc(capacity * sizeof *cells);
  edges = malloc(capacity * sizeof *edges);
  if (!cells || !edges) abort();
  empty_lists(occurrences, MAX_LITERALS);
  empty_lists(clauses_of_length, MAX_VARIABLES + 1);
  variables = cnf.variables;
  longest = 0;
  for (int c = 0; c < cnf.clauses; c++)
    link_clause(cells + cnf.starts[c], cnf_clause(&cnf, c), cnf_length(&cnf, c));
  cnf_free(&cnf);
  return cells;
}

/* Queues the units and pure literals of the input; false if two units clash. */
static bool start_search(void) {
  memset(value, 0, sizeof value);
  assigned = 0;
  decisions = 0;
  words = (2 * variables + 1) / 64 + 1;
  vanished_count = 0;
  for (int literal = 2; literal < 2 * variables + 2; literal++) {
    if (is_empty(&occurrences[literal])) vanished[vanished_count++] = literal;
  }
  const Cell *head = &clauses_of_length[1];
  for (const Cell *clause = head->down; clause != head; clause = clause->down) {
    if (!require(clause->right->literal)) return false;
  }
  return true;
}

void init_sat(void) {}

int sat(char *formula) {
  Cell *cells = read_formula(formula);
  bool satisfiable = start_search() && search(0);
  free(cells);
  free(edges);
  return satisfiable;
}

int sat_value(int variable) { return value[2 * variable]; }

long sat_steps(void) { return decisions; }
