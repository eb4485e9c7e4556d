/* Böhm, first in 1992: Davis-Putnam with a lexicographic branching rule.
 *
 * This is a reconstruction from section 5.1 of Buro and Kleine Büning, "Report on a SAT
 * competition" (1992). It is not Max Böhm's code.
 *
 * The formula is a mesh of linked lists: the clauses of each length, the literals of each clause
 * and the occurrences of each literal. An assignment unlinks what it removes, so the search only
 * ever walks what is left. Unlinked cells keep their own pointers, and backtracking relinks them
 * in reverse order.
 *
 * Choices that the report leaves open:
 * - Of variables with equal vectors, the lowest wins. Of two equally frequent signs, the positive
 *   one goes first.
 * - A vector's later entries are computed only for the variables that still tie.
 * - Satisfied clauses are unlinked once unit propagation has ended without a conflict.
 * - Repeated literals and tautologies are dropped on reading.
 */
#include <stdbool.h>
#include <stdio.h>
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

/* In binary DRAT. A pure literal needs no step, since no refutation uses it. */
static FILE *proof;
static int guesses[MAX_VARIABLES], guess_count;   /* the first branches on the path */
static int refuted[MAX_VARIABLES], refuted_count; /* those on it that have failed */

/* Adds or deletes the clause "not all of the guesses, and `last` if there is one". */
static void write_step(int kind, int last) {
  putc_unlocked(kind, proof);
  for (int i = 0; i < guess_count + (last != 0); i++) {
    int literal = (i < guess_count ? guesses[i] : last) ^ 1;
    if (literal > 127) putc_unlocked(literal | 128, proof);
    putc_unlocked(literal > 127 ? literal >> 7 : literal, proof);
  }
  putc_unlocked(0, proof);
}

/* The last guess has failed. That subsumes what was proved under it, from `mark` on. */
static void prove_guess_wrong(int mark) {
  write_step('a', 0);
  while (refuted_count > mark) write_step('d', refuted[--refuted_count]);
  refuted[refuted_count++] = guesses[guess_count - 1];
}

void sat_proof(FILE *stream) { proof = stream; }

/* Solves the formula under the trail, which is new from `mark` on. Failure takes that back. */
static bool search(int mark) {
  if (!propagate(mark)) return false;
  int propagated = assigned;
  assign_pure_literals();
  int literal = choose_literal();
  if (!literal) return true;
  decisions++;
  int refuted_mark = refuted_count;
  guesses[guess_count++] = literal;
  assign(literal);
  if (search(assigned - 1)) return true;
  if (proof) prove_guess_wrong(refuted_mark);
  guess_count--;
  assign(literal ^ 1);
  if (search(assigned - 1)) return true;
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
  if (!cells) abort();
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
  guess_count = 0;
  refuted_count = 0;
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
  if (proof && !satisfiable) write_step('a', 0);
  proof = NULL; /* the stream was for this call only */
  free(cells);
  return satisfiable;
}

int sat_value(int variable) { return value[2 * variable]; }

long sat_steps(void) { return decisions; }
