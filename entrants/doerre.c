/* Dörre, fourth in 1992: Eisele's solver, with forward checking on binary clauses.
 *
 * This is a reconstruction from section 5.2 of Buro and Kleine Büning, "Report on a SAT
 * competition" (1992). It is not Jochen Dörre's code.
 *
 * As in 1992, the counters, the undo stack and the branching rule are those of eisele.c. A
 * variable is stacked when one of its clauses becomes binary and it has binary clauses of both
 * signs. Before a choice point, each value of each stacked variable is followed through the binary
 * clauses, and a value that forces a literal and its negation is rejected.
 *
 * Choices that the report leaves open:
 * - Each literal has a stack of its partners in binary clauses, so a check reads no longer clause.
 * - A literal reached by a check that passed is not checked again until the formula changes.
 * - A rejection is propagated at once, and the checks go on afterwards.
 * - Satisfiable 2-SAT still counts choice points, though none is ever withdrawn.
 * - As in eisele.c: weights are summed over both signs, the heavier sign goes first, clauses are
 *   closed after unit propagation, and repeated literals and tautologies are dropped on reading.
 */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "cnf.h"

/* Variable v has the literals 2v and, negated, 2v + 1. */
enum { MAX_VARIABLES = 1000, MAX_LITERALS = 2 * MAX_VARIABLES + 2 };
enum { BINARY_WEIGHT = 16 };

typedef struct {
  const short *literals;
  short length;      /* as read */
  short satisfiable; /* how many literals are not false */
  short pair[2];     /* those literals, while the clause is binary */
  bool open;
  bool binary; /* counted in binary_count whenever it is open */
} Clause;

/* An entry of the undo stack. */
typedef struct {
  enum { SHORTENED, MADE_BINARY, CLOSED } kind;
  int clause;
} Change;

static Clause *clauses;
static short *clause_literals;
static int variables, clause_count, open_clauses;
static long decisions;

/* The clauses of a literal run from its start to the next literal's. */
static int *occurrences;
static int occurrence_start[MAX_LITERALS + 1];
static int open_count[MAX_LITERALS], binary_count[MAX_LITERALS];

/* Per literal, the other literal of each clause that became binary with it on the current path.
 * These stacks are laid out like the occurrences. */
static short *partners;
static int partner_end[MAX_LITERALS];

/* The variables that await a check. */
static int suspects[MAX_VARIABLES], suspect_count;
static bool is_suspect[MAX_VARIABLES + 1];

/* Checks are numbered, which saves clearing their marks. */
static long checks;
static long forced_in_check[MAX_LITERALS];

static Change *undo_stack, *undo_top;
static signed char value[MAX_LITERALS];
static int trail[MAX_VARIABLES], assigned;

static void assign(int literal) {
  value[literal] = 1;
  value[literal ^ 1] = -1;
  trail[assigned++] = literal;
}

/* Makes true the one literal that can still satisfy a clause; false if that is gone too. */
static bool assign_unit(const Clause *clause) {
  for (int i = 0; i < clause->length; i++) {
    int literal = clause->literals[i];
    if (value[literal] < 0) continue;
    if (!value[literal]) assign(literal);
    return true;
  }
  return false;
}

/* Pushes a change for each open clause of a literal, and returns the first. The caller makes the
 * changes. Whether a clause is open is hard to predict, so this loop does not branch on it. */
static Change *record_changes(int literal, int kind) {
  Change *first = undo_top;
  Change *top = first;
  const int *end = occurrences + occurrence_start[literal + 1];
  for (const int *at = occurrences + occurrence_start[literal]; at < end; at++) {
    int clause = *at;
    *top = (Change){kind, clause};
    top += clauses[clause].open;
  }
  undo_top = top;
  return first;
}

/* Discounts a false literal from its open clauses and queues new units; false on a conflict. */
static bool shorten_clauses(int literal) {
  for (Change *change = record_changes(literal, SHORTENED); change < undo_top; change++) {
    Clause *clause = &clauses[change->clause];
    if (--clause->satisfiable != 1 || assign_unit(clause)) continue;
    undo_top = change + 1;
    return false;
  }
  return true;
}

static void count_pair(const Clause *clause, int step) {
  binary_count[clause->pair[0]] += step;
  binary_count[clause->pair[1]] += step;
}

static void set_open(Clause *clause, bool open) {
  int step = open ? 1 : -1;
  clause->open = open;
  open_clauses += step;
  for (int i = 0; i < clause->length; i++) open_count[clause->literals[i]] += step;
  if (clause->binary) count_pair(clause, step);
}

static void close_clauses(int literal) {
  for (Change *change = record_changes(literal, CLOSED); change < undo_top; change++) {
    set_open(&clauses[change->clause], false);
  }
}

static bool has_both_signs_in_binaries(int variable) {
  return binary_count[2 * variable] && binary_count[2 * variable + 1];
}

static void push_suspect(int variable) {
  if (is_suspect[variable] || !has_both_signs_in_binaries(variable)) return;
  is_suspect[variable] = true;
  suspects[suspect_count++] = variable;
}

static int pop_suspect(void) {
  int variable = suspects[--suspect_count];
  is_suspect[variable] = false;
  return variable;
}

/* Counts a clause as binary if it has just become so. */
static void note_if_binary(int index) {
  Clause *clause = &clauses[index];
  if (clause->satisfiable != 2 || !clause->open || clause->binary) return;
  const short *literal = clause->literals;
  for (int found = 0; found < 2; literal++) {
    clause->pair[found] = *literal;
    found += !value[*literal];
  }
  clause->binary = true;
  count_pair(clause, 1);
  for (int side = 0; side < 2; side++) {
    partners[partner_end[clause->pair[side]]++] = clause->pair[!side];
    push_suspect(clause->pair[side] / 2);
  }
  *undo_top++ = (Change){MADE_BINARY, index};
}

static void forget_binary(Clause *clause) {
  clause->binary = false;
  count_pair(clause, -1);
  partner_end[clause->pair[0]]--;
  partner_end[clause->pair[1]]--;
}

static void backtrack(int mark, const Change *undo_mark) {
  while (suspect_count) pop_suspect();
  while (undo_top > undo_mark) {
    Change change = *--undo_top;
    Clause *clause = &clauses[change.clause];
    if (change.kind == SHORTENED) {
      clause->satisfiable++;
    } else if (change.kind == CLOSED) {
      set_open(clause, true);
    } else {
      forget_binary(clause);
    }
  }
  while (assigned > mark) {
    int literal = trail[--assigned];
    value[literal] = 0;
    value[literal ^ 1] = 0;
  }
}

/* The unit rule on the trail from `mark` on; false on a conflict. */
static bool propagate(int mark) {
  const Change *shortened = undo_top;
  for (int next = mark; next < assigned; next++) {
    if (!shorten_clauses(trail[next] ^ 1)) return false;
  }
  const Change *end = undo_top;
  for (int next = mark; next < assigned; next++) close_clauses(trail[next]);
  for (; shortened < end; shortened++) note_if_binary(shortened->clause);
  return true;
}

static void assign_pure_literals(void) {
  int before;
  do {
    before = assigned;
    for (int literal = 2; literal <= 2 * variables; literal += 2) {
      bool pure = !open_count[literal] != !open_count[literal ^ 1];
      if (!(pure & !value[literal])) continue;
      int present = open_count[literal] ? literal : literal ^ 1;
      assign(present);
      close_clauses(present);
    }
  } while (assigned > before);
}

/* Whether the binary clauses lead from a literal to some literal and its negation. */
static bool is_contradictory(int literal) {
  static int forced[MAX_VARIABLES];
  long check = ++checks;
  int count = 0;
  forced[count++] = literal;
  forced_in_check[literal] = check;
  for (int next = 0; next < count; next++) {
    int negation = forced[next] ^ 1;
    for (int at = occurrence_start[negation]; at < partner_end[negation]; at++) {
      int partner = partners[at];
      /* A partner with a value is true: its clause is closed. */
      if (value[partner] || forced_in_check[partner] == check) continue;
      if (forced_in_check[partner ^ 1] == check) return true;
      forced_in_check[partner] = check;
      forced[count++] = partner;
    }
  }
  return false;
}

/* Checks stacked variables until one has a single value left; returns that literal, or 0. */
static int find_forced_literal(void) {
  long earlier_checks = checks;
  while (suspect_count) {
    int variable = pop_suspect();
    if (value[2 * variable] || !has_both_signs_in_binaries(variable)) continue;
    for (int literal = 2 * variable; literal < 2 * variable + 2; literal++) {
      if (forced_in_check[literal] > earlier_checks) continue;
      if (is_contradictory(literal)) return literal ^ 1;
    }
  }
  return 0;
}

/* Makes every assignment that needs no choice point; false on a conflict. */
static bool simplify(int mark) {
  while (propagate(mark)) {
    assign_pure_literals();
    int literal = find_forced_literal();
    if (!literal) return true;
    mark = assigned;
    assign(literal);
  }
  return false;
}

static long weigh(int literal) {
  return open_count[literal] + (BINARY_WEIGHT - 1L) * binary_count[literal];
}

static int choose_literal(void) {
  int best = 0;
  long best_weight = 0;
  for (int literal = 2; literal <= 2 * variables; literal += 2) {
    long weight = (weigh(literal) + weigh(literal ^ 1)) * !value[literal];
    if (weight <= best_weight) continue;
    best = literal;
    best_weight = weight;
  }
  return weigh(best) >= weigh(best ^ 1) ? best : best ^ 1;
}

/* Solves the formula under the trail, which is new from `mark` on. The caller undoes a failure. */
static bool search(int mark) {
  if (!simplify(mark)) return false;
  if (!open_clauses) return true;
  int literal = choose_literal();
  int choice_point = assigned;
  const Change *undo_mark = undo_top;
  decisions++;
  assign(literal);
  if (search(choice_point)) return true;
  backtrack(choice_point, undo_mark);
  assign(literal ^ 1);
  return search(choice_point);
}

static void *allocate(size_t count, size_t size) {
  void *memory = malloc((count + 1) * size);
  if (!memory) abort();
  return memory;
}

static void read_formula(char *text) {
  struct cnf cnf = cnf_parse(text, CNF_TIDY);
  size_t most_clauses = cnf.clauses;
  size_t most_literals = cnf.size;
  clauses = allocate(most_clauses, sizeof *clauses);
  clause_literals = allocate(most_literals, sizeof *clause_literals);
  occurrences = allocate(most_literals, sizeof *occurrences);
  partners = allocate(most_literals, sizeof *partners);
  /* On one path, a clause is shortened once a literal, made binary once and closed once. */
  undo_stack = allocate(most_literals + 2 * most_clauses, sizeof *undo_stack);
  memset(open_count, 0, sizeof open_count);
  variables = cnf.variables;
  clause_count = 0;
  open_clauses = 0;
  for (short *literals = clause_literals; clause_count < cnf.clauses;) {
    int length = cnf_length(&cnf, clause_count);
    for (int i = 0; i < length; i++) literals[i] = cnf_index(cnf_clause(&cnf, clause_count)[i]);
    Clause *clause = &clauses[clause_count++];
    *clause = (Clause){.literals = literals, .length = length, .satisfiable = length};
    set_open(clause, true);
    literals += length;
  }
  cnf_free(&cnf);
}

static void list_occurrences(void) {
  int end = 0;
  for (int literal = 0; literal < MAX_LITERALS; literal++) {
    end += open_count[literal];
    occurrence_start[literal] = end;
  }
  occurrence_start[MAX_LITERALS] = end;
  for (int index = clause_count - 1; index >= 0; index--) {
    const Clause *clause = &clauses[index];
    for (int i = 0; i < clause->length; i++) {
      occurrences[--occurrence_start[clause->literals[i]]] = index;
    }
  }
}

/* Counts the binary clauses of the input and queues its units; false if two units clash. */
static bool start_search(void) {
  memset(value, 0, sizeof value);
  memset(binary_count, 0, sizeof binary_count);
  memcpy(partner_end, occurrence_start, sizeof partner_end);
  while (suspect_count) pop_suspect();
  assigned = 0;
  decisions = 0;
  undo_top = undo_stack;
  for (int index = 0; index < clause_count; index++) note_if_binary(index);
  for (int index = 0; index < clause_count; index++) {
    if (clauses[index].length == 1 && !assign_unit(&clauses[index])) return false;
  }
  return true;
}

void init_sat(void) {}

int sat(char *formula) {
  read_formula(formula);
  list_occurrences();
  bool satisfiable = start_search() && search(0);
  free(clauses);
  free(clause_literals);
  free(occurrences);
  free(partners);
  free(undo_stack);
  return satisfiable;
}

int sat_value(int variable) { return value[2 * variable]; }

long sat_steps(void) { return decisions; }
