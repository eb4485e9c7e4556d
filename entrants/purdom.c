/* Purdom, sixth in 1992: clause order backtracking with probing.
 *
 * This is a reconstruction from section 5.4 of Buro and Kleine Büning, "Report on a SAT
 * competition" (1992). It is not Paul Purdom's code.
 *
 * Each node probes two assignments of the free variables: all false, which only an all-positive
 * clause can spoil, and all true, which only an all-negative one can. If both fail, it splits on a
 * variable from the shortest clauses of the rarer type.
 *
 * Choices that the report leaves open:
 * - The data structures: one word of counters a clause, and for each literal one open clause as a
 *   witness that its negation is not pure.
 * - Step 4 is read as "either type is missing", since either probe then succeeds.
 * - Of equally frequent types, all-positive is chosen; of equally frequent variables, the first.
 * - The value that satisfies the chosen clauses goes first.
 * - Repeated literals and tautologies are dropped on reading.
 */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "cnf.h"

/* Variable v has the literals 2v and, negated, 2v + 1. */
enum { MAX_VARIABLES = 1000, MAX_LITERALS = 2 * MAX_VARIABLES + 2 };
enum { POSITIVE, NEGATIVE };

/* A clause's tally holds three counts of ten bits: its positive and its negative literals that are
 * not false, and its true literals. So an assignment is one addition a clause. */
enum { ONE_POSITIVE = 1, ONE_NEGATIVE = 1 << 10, ONE_TRUE = 1 << 20 };

static int *tallies;
static int variables, clause_count;
static long decisions;

/* A clause's literals, and a literal's clauses, run from its start to the next one's. */
static short *clause_literals;
static int *clause_start;
static int *occurrences;
static int occurrence_start[MAX_LITERALS + 1];

/* Per literal, the place in `occurrences` where an open clause was last seen. */
static int witness[MAX_LITERALS];
static int *selected_clauses;

static bool reversed[MAX_VARIABLES + 1];
static signed char value[MAX_LITERALS];
static int trail[MAX_VARIABLES], assigned;

static int one_of_sign(int sign) { return sign == POSITIVE ? ONE_POSITIVE : ONE_NEGATIVE; }

static bool is_open(int tally) { return tally < ONE_TRUE; }

static bool is_unit(int tally) { return (tally == ONE_POSITIVE) | (tally == ONE_NEGATIVE); }

/* Whether a clause is open and has free literals of this sign only. */
static bool is_of_type(int tally, int sign) {
  int own_bits = (ONE_NEGATIVE - 1) * one_of_sign(sign);
  return !(tally & ~own_bits);
}

static void assign(int literal) {
  value[literal] = 1;
  value[literal ^ 1] = -1;
  trail[assigned++] = literal;
}

/* Makes true the last literal of a clause that is not false; false if there is none. */
static bool assign_unit(int clause) {
  for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++) {
    int literal = clause_literals[at];
    if (value[literal] < 0) continue;
    if (!value[literal]) assign(literal);
    return true;
  }
  return false;
}

static void add_to_clauses(int literal, int amount) {
  int end = occurrence_start[literal + 1];
  for (int at = occurrence_start[literal]; at < end; at++) tallies[occurrences[at]] += amount;
}

/* Discounts a false literal from its clauses and queues the new units; false on a conflict. */
static bool shorten_clauses(int literal) {
  bool consistent = true;
  int one = one_of_sign(literal & 1);
  int end = occurrence_start[literal + 1];
  for (int at = occurrence_start[literal]; at < end; at++) {
    int clause = occurrences[at];
    tallies[clause] -= one;
    if (is_unit(tallies[clause]) && consistent) consistent = assign_unit(clause);
  }
  return consistent;
}

/* Takes back the trail from `mark` on, whose negations were discounted up to `shortened`. */
static void unassign(int mark, int shortened) {
  while (assigned > mark) {
    int negation = trail[--assigned] ^ 1;
    if (assigned < shortened) add_to_clauses(negation, one_of_sign(negation & 1));
    value[negation] = 0;
    value[negation ^ 1] = 0;
  }
}

/* Steps 1 and 2, on the trail from `mark` on. A conflict takes that part of the trail back. */
static bool propagate(int mark) {
  for (int next = mark; next < assigned; next++) {
    if (shorten_clauses(trail[next] ^ 1)) continue;
    unassign(mark, next + 1);
    return false;
  }
  for (int next = mark; next < assigned; next++) add_to_clauses(trail[next], ONE_TRUE);
  return true;
}

/* Backtracking only reopens clauses, so a witness needs no undoing. */
static bool occurs(int literal) {
  int start = occurrence_start[literal];
  int end = occurrence_start[literal + 1];
  int at = witness[literal];
  for (int left = end - start; left; left--) {
    if (is_open(tallies[occurrences[at]])) {
      witness[literal] = at;
      return true;
    }
    if (++at == end) at = start;
  }
  return false;
}

/* Step 3. The negation of a pure literal is in no open clause, so nothing is shortened. */
static void assign_pure_literals(void) {
  int before;
  do {
    before = assigned;
    for (int literal = 2; literal <= 2 * variables; literal += 2) {
      if (value[literal]) continue;
      bool positive = occurs(literal);
      if (positive == occurs(literal ^ 1)) continue;
      int present = positive ? literal : literal ^ 1;
      assign(present);
      add_to_clauses(present, ONE_TRUE);
    }
  } while (assigned > before);
}

/* Step 4: the type with fewer clauses. */
static int rarer_type(void) {
  int surplus = 0;
  for (int clause = 0; clause < clause_count; clause++) {
    surplus += is_of_type(tallies[clause], POSITIVE) - is_of_type(tallies[clause], NEGATIVE);
  }
  return surplus > 0 ? NEGATIVE : POSITIVE;
}

/* Lists the clauses of a type in selected_clauses, and returns their number. */
static int select_clauses(int sign) {
  int count = 0;
  int end = clause_count;
  for (int clause = 0; clause < end; clause++) {
    selected_clauses[count] = clause;
    count += is_of_type(tallies[clause], sign);
  }
  return count;
}

/* Step 5. Within one type, tallies compare as lengths do. */
static int select_literal(int count) {
  static int frequency[MAX_LITERALS];
  memset(frequency, 0, (2 * variables + 2) * sizeof *frequency);
  int shortest = ONE_TRUE;
  for (int i = 0; i < count; i++) {
    int clause = selected_clauses[i];
    if (tallies[clause] < shortest) shortest = tallies[clause];
    int end = clause_start[clause + 1];
    for (int at = clause_start[clause]; at < end; at++) {
      frequency[clause_literals[at]] += !value[clause_literals[at]];
    }
  }
  int best = 0;
  for (int i = 0; i < count; i++) {
    int clause = selected_clauses[i];
    if (tallies[clause] != shortest) continue;
    for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++) {
      if (frequency[clause_literals[at]] > frequency[best]) best = clause_literals[at];
    }
  }
  return best;
}

/* With no clause of this type, every open clause has a free literal of the other sign. */
static void complete_model(int missing_type) {
  for (int literal = 2 + !missing_type; literal < 2 * variables + 2; literal += 2) {
    if (!value[literal]) assign(literal);
  }
}

/* Solves the formula under the trail, which is new from `mark` on. Failure takes that back. */
static bool search(int mark) {
  if (!propagate(mark)) return false;
  int propagated = assigned;
  assign_pure_literals();
  int type = rarer_type();
  int count = select_clauses(type);
  if (!count) {
    complete_model(type);
    return true;
  }
  int literal = select_literal(count);
  decisions++;
  for (int side = 0; side < 2; side++) {
    assign(literal ^ side);
    if (search(assigned - 1)) return true;
  }
  for (int next = mark; next < assigned; next++) add_to_clauses(trail[next], -ONE_TRUE);
  unassign(mark, propagated);
  return false;
}

static void *allocate(size_t count, size_t size) {
  void *memory = calloc(count + 1, size);
  if (!memory) abort();
  return memory;
}

static void read_formula(char *text) {
  struct cnf cnf = cnf_parse(text, CNF_TIDY);
  size_t most_clauses = cnf.clauses;
  size_t most_literals = cnf.size;
  tallies = allocate(most_clauses, sizeof *tallies);
  clause_start = allocate(most_clauses, sizeof *clause_start);
  selected_clauses = allocate(most_clauses, sizeof *selected_clauses);
  clause_literals = allocate(most_literals, sizeof *clause_literals);
  occurrences = allocate(most_literals, sizeof *occurrences);
  variables = cnf.variables;
  clause_count = 0;
  for (int used = 0, at = 0; at < cnf.size; at++) {
    if (cnf.literals[at])
      clause_literals[used++] = cnf_index(cnf.literals[at]);
    else
      clause_start[++clause_count] = used;
  }
  cnf_free(&cnf);
}

/* The preprocessing: no variable keeps more negative than positive occurrences. */
static void reverse_polarities(void) {
  int counts[MAX_LITERALS] = {0};
  int end = clause_start[clause_count];
  for (int at = 0; at < end; at++) counts[clause_literals[at]]++;
  for (int variable = 1; variable <= MAX_VARIABLES; variable++) {
    reversed[variable] = counts[2 * variable + 1] > counts[2 * variable];
  }
  for (int at = 0; at < end; at++) clause_literals[at] ^= reversed[clause_literals[at] / 2];
}

static void list_occurrences(void) {
  memset(occurrence_start, 0, sizeof occurrence_start);
  for (int at = 0; at < clause_start[clause_count]; at++) occurrence_start[clause_literals[at]]++;
  for (int literal = 1; literal <= MAX_LITERALS; literal++) {
    occurrence_start[literal] += occurrence_start[literal - 1];
  }
  for (int clause = clause_count - 1; clause >= 0; clause--) {
    for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++) {
      int literal = clause_literals[at];
      occurrences[--occurrence_start[literal]] = clause;
      tallies[clause] += one_of_sign(literal & 1);
    }
  }
  memcpy(witness, occurrence_start, sizeof witness);
}

/* Queues the units of the input; false if two clash. */
static bool start_search(void) {
  memset(value, 0, sizeof value);
  assigned = 0;
  decisions = 0;
  for (int clause = 0; clause < clause_count; clause++) {
    if (is_unit(tallies[clause]) && !assign_unit(clause)) return false;
  }
  return true;
}

void init_sat(void) {}

int sat(char *formula) {
  read_formula(formula);
  reverse_polarities();
  list_occurrences();
  bool satisfiable = start_search() && search(0);
  free(tallies);
  free(clause_start);
  free(selected_clauses);
  free(clause_literals);
  free(occurrences);
  return satisfiable;
}

int sat_value(int variable) { return value[2 * variable + reversed[variable]]; }

long sat_steps(void) { return decisions; }
