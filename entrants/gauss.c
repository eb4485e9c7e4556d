/* DPLL with Gaussian elimination on the parity constraints hidden in the clauses. Complete.
 *
 * A parity constraint on k variables is 2^(k-1) clauses: all the sign patterns with an even number
 * of negations, or all those with an odd number. At a node of the search, the clauses not yet true
 * are grouped by their unset variables, so a parity is found in any clause order, and also when it
 * appears only under the current assignment. The parities are brought to reduced row echelon form
 * over GF(2). That refutes the node, or forces variables, or, when no other clause is left, gives
 * a model. Nothing is carried between nodes: what remains of a parity is again a parity.
 *
 * The search is DPLL with watched literals and pure literals, and without learning. It branches on
 * the literal that would reveal the most parities; if none would, on the variable with the most
 * short clauses of both signs. Where it keeps finding no parities, it looks for them only now and
 * then. A step is a decision; its second branch is not counted.
 */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "track/common.h"

#define MAX_VARIABLES 20000 /* the matrix takes up to variables^2 / 8 bytes */
#define MAX_PARITY_LENGTH 12
#define MAX_CREDIT 256     /* fruitless looks for parities before they are rationed */
#define CREDIT_PER_FIND 16 /* earned by a look that finds two parities of 3 or more variables */
#define RATIONED_INTERVAL 64
#define MAX_WEIGHTED_LENGTH 32 /* longer clauses weigh as much as one of this length */
#define SEED 2006

/* ---- The assignment and unit propagation ---- */

static int *trail; /* the true literals, in the order they were set */
static int trail_length;
static int propagated;

/* Each clause watches two literals. They are kept apart from the clause, which has to stay sorted,
 * as their exclusive or: knowing one gives the other. */
static int *watched_pair;
static int **watchers; /* by literal, with room for all its clauses */
static int *watcher_count;

static bool is_set(int variable) { return is_true[2 * variable] | is_true[2 * variable + 1]; }

static void satisfy(int literal) {
  is_true[literal] = true;
  trail[trail_length++] = literal;
}

/* Returns false if the literal is false already. */
static bool force(int literal) {
  if (!is_set(literal >> 1)) satisfy(literal);
  return is_true[literal];
}

static void watch(int literal, int clause) { watchers[literal][watcher_count[literal]++] = clause; }

/* Returns false if two 1-clauses contradict each other. */
static bool start_propagation(void) {
  int literal_count = clause_start[clause_count];
  is_true = allocate(2 * variable_count, sizeof(bool));
  trail = allocate(variable_count, sizeof(int));
  watched_pair = allocate(clause_count, sizeof(int));
  watchers = allocate(2 * variable_count, sizeof(int *));
  watcher_count = allocate(2 * variable_count, sizeof(int));
  trail_length = 0;
  propagated = 0;
  for (int at = 0; at < literal_count; at++) watcher_count[literals[at]]++;
  int *room = allocate(literal_count, sizeof(int));
  for (int literal = 0; literal < 2 * variable_count; literal++) {
    watchers[literal] = room;
    room += watcher_count[literal];
    watcher_count[literal] = 0;
  }
  for (int clause = 0; clause < clause_count; clause++) {
    const int *members = literals + clause_start[clause];
    if (clause_start[clause + 1] - clause_start[clause] == 1) {
      if (!force(members[0])) return false;
      continue;
    }
    watched_pair[clause] = members[0] ^ members[1];
    watch(members[0], clause);
    watch(members[1], clause);
  }
  return true;
}

/* Gives the clause a new watch beside `other`. Returns false if all the rest are false. */
static bool move_watch(int clause, int other) {
  for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++) {
    int literal = literals[at];
    if (literal == other || is_true[literal ^ 1]) continue;
    watched_pair[clause] = literal ^ other;
    watch(literal, clause);
    return true;
  }
  return false;
}

/* Returns false on a conflict. */
static bool propagate(void) {
  while (propagated < trail_length) {
    int falsified = trail[propagated++] ^ 1;
    int *clauses = watchers[falsified];
    for (int at = watcher_count[falsified] - 1; at >= 0; at--) {
      int other = watched_pair[clauses[at]] ^ falsified;
      if (is_true[other]) continue;
      if (move_watch(clauses[at], other))
        clauses[at] = clauses[--watcher_count[falsified]];
      else if (!force(other))
        return false;
    }
  }
  return true;
}

/* ---- Open clauses: those not yet true ---- */

/* A permutation of the clauses with the open ones first, so backtracking restores only a count. */
static int *open_clauses;
static int open_count;
static int *open_length; /* by open clause: its unset literals */
static double *score;    /* by literal: the total weight of its open clauses */
static double weight_of_length[MAX_WEIGHTED_LENGTH + 1];

static void start_open_clauses(void) {
  open_clauses = allocate(clause_count, sizeof(int));
  open_length = allocate(clause_count, sizeof(int));
  score = allocate(2 * variable_count, sizeof(double));
  open_count = clause_count;
  for (int clause = 0; clause < clause_count; clause++) open_clauses[clause] = clause;
  weight_of_length[2] = 5;
  weight_of_length[3] = 1;
  for (int length = 4; length <= MAX_WEIGHTED_LENGTH; length++)
    weight_of_length[length] = weight_of_length[length - 1] / 3;
}

/* Drops the clauses that have become true and scores the literals of the rest. */
static void refresh_open_clauses(void) {
  memset(score, 0, 2 * variable_count * sizeof(double));
  for (int place = open_count - 1; place >= 0; place--) {
    int clause = open_clauses[place];
    const int *first = literals + clause_start[clause];
    const int *end = literals + clause_start[clause + 1];
    bool satisfied = false;
    int length = 0;
    for (const int *member = first; member < end; member++) {
      satisfied |= is_true[*member];
      length += !is_true[*member ^ 1];
    }
    if (satisfied) {
      open_clauses[place] = open_clauses[--open_count];
      open_clauses[open_count] = clause;
      continue;
    }
    open_length[clause] = length;
    if (length > MAX_WEIGHTED_LENGTH) length = MAX_WEIGHTED_LENGTH;
    /* False literals are scored too: nobody reads those scores, and it saves a branch. */
    for (const int *member = first; member < end; member++)
      score[*member] += weight_of_length[length];
  }
}

/* Copies out an open clause's unset literals and returns their number. */
static int unset_literals(int clause, int *members) {
  int length = 0;
  for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++)
    if (!is_true[literals[at] ^ 1]) members[length++] = literals[at];
  return length;
}

/* ---- Recovering parities ---- */

/* Open clauses with one key: barring a collision, the same unset variables and the same parity of
 * negations. */
typedef struct {
  uint64_t key;
  int size;
  int first_clause;
} Group;

static uint64_t *literal_key; /* a variable's two keys differ in the lowest bit only */
static Group *groups;         /* a hash table with linear probing */
static size_t slot_count;     /* the part of the table in use: a power of two */
static int *next_in_group;    /* by clause; -1 ends the list */
static bool *in_parity;       /* by open clause */
static int *parities;         /* each is given by one of its clauses */
static int parity_count;
static int parity_clause_count;

static size_t table_size(int clauses) {
  size_t size = 1;
  while (size < 2 * (size_t)clauses) size *= 2;
  return size;
}

static void start_parities(void) {
  literal_key = allocate(2 * variable_count, sizeof(uint64_t));
  groups = allocate(table_size(clause_count), sizeof(Group));
  next_in_group = allocate(clause_count, sizeof(int));
  in_parity = allocate(clause_count, sizeof(bool));
  parities = allocate(clause_count, sizeof(int));
  for (int variable = 0; variable < variable_count; variable++) {
    literal_key[2 * variable] = random_bits();
    literal_key[2 * variable + 1] = literal_key[2 * variable] ^ 1;
  }
}

/* Returns an empty group if no clause has the key. */
static Group *find_group(uint64_t key) {
  size_t slot = key & (slot_count - 1);
  while (groups[slot].size > 0 && groups[slot].key != key) slot = (slot + 1) & (slot_count - 1);
  return &groups[slot];
}

static void add_to_group(int clause) {
  uint64_t key = 0;
  for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++)
    key ^= is_true[literals[at] ^ 1] ? 0 : literal_key[literals[at]];
  Group *group = find_group(key);
  next_in_group[clause] = group->size > 0 ? group->first_clause : -1;
  group->key = key;
  group->first_clause = clause;
  group->size++;
}

/* Returns the signs in which a clause differs from `model`, as bits, or -1 if the two cannot belong
 * to one parity. */
static int sign_pattern(int clause, const int *model, int length) {
  int members[MAX_PARITY_LENGTH];
  if (unset_literals(clause, members) != length) return -1;
  int pattern = 0;
  for (int at = 0; at < length; at++) {
    int difference = members[at] ^ model[at];
    if (difference > 1) return -1;
    pattern |= difference << at;
  }
  return __builtin_parity(pattern) ? -1 : pattern;
}

/* Checks the clauses themselves, since keys can collide and clauses can repeat. */
static bool is_parity(const Group *group) {
  int length = open_length[group->first_clause];
  int missing = 1 << (length - 1);
  if (group->size < missing) return false;
  int model[MAX_PARITY_LENGTH];
  unset_literals(group->first_clause, model);
  bool seen[1 << MAX_PARITY_LENGTH];
  memset(seen, 0, sizeof(bool) << length);
  for (int clause = group->first_clause; clause >= 0; clause = next_in_group[clause]) {
    int pattern = sign_pattern(clause, model, length);
    if (pattern < 0) return false;
    missing -= !seen[pattern];
    seen[pattern] = true;
  }
  return missing == 0;
}

/* Lists the parities among the open clauses. Returns how many have three or more variables. */
static int recover_parities(void) {
  slot_count = table_size(open_count);
  memset(groups, 0, slot_count * sizeof(Group));
  for (int place = 0; place < open_count; place++) {
    int clause = open_clauses[place];
    in_parity[clause] = false;
    if (open_length[clause] <= MAX_PARITY_LENGTH) add_to_group(clause);
  }
  int long_parities = 0;
  for (const Group *group = groups; group < groups + slot_count; group++) {
    if (group->size < 2 || !is_parity(group)) continue;
    parities[parity_count++] = group->first_clause;
    parity_clause_count += group->size;
    long_parities += open_length[group->first_clause] >= 3;
    for (int clause = group->first_clause; clause >= 0; clause = next_in_group[clause])
      in_parity[clause] = true;
  }
  return long_parities;
}

/* ---- Parities that are one decision away ---- */

static int *reveals; /* by literal: the parities that appear if it is made true */
static int *holders; /* by literal: the clauses of one group that hold it; 0 between groups */

/* Falsifying a literal moves the clauses that hold it to a shorter group, which they may complete.
 * This only guides the branching, so sizes are trusted without checking the clauses. */
static void count_reveals(const Group *group) {
  int members[MAX_PARITY_LENGTH];
  int length = 0;
  for (int clause = group->first_clause; clause >= 0; clause = next_in_group[clause]) {
    length = unset_literals(clause, members);
    for (int at = 0; at < length; at++) holders[members[at]]++;
  }
  int needed = 1 << (length - 2);
  for (int at = 0; at < 2 * length; at++) {
    int literal = members[at / 2] ^ (at & 1);
    int present = find_group(group->key ^ literal_key[literal])->size;
    reveals[literal ^ 1] += present < needed && present + holders[literal] >= needed;
    holders[literal] = 0;
  }
}

/* Returns -1 if no literal reveals a parity of three or more variables. */
static int most_revealing_literal(void) {
  memset(reveals, 0, 2 * variable_count * sizeof(int));
  /* Skipping lone clauses makes this almost free on formulas without structure. */
  for (const Group *group = groups; group < groups + slot_count; group++) {
    int clause = group->first_clause;
    if (group->size >= 2 && open_length[clause] > 3 && !in_parity[clause]) count_reveals(group);
  }
  int best = 0;
  for (int literal = 1; literal < 2 * variable_count; literal++)
    if (reveals[literal] > reveals[best]) best = literal;
  return reveals[best] > 0 ? best : -1;
}

/* ---- Gaussian elimination ---- */

static uint64_t *matrix; /* a row of bits for each independent equation */
static size_t matrix_capacity;
static int row_words;
static int row_count;
static int column_count;
static bool *row_sum;    /* by row: the right-hand side */
static int *column_of;   /* by variable; -1 if it is in no parity */
static int *variable_of; /* by column */
static int *pivot_row;   /* by column; -1 if the column is free */

static void start_elimination(void) {
  row_sum = allocate(variable_count + 1, sizeof(bool));
  column_of = allocate(variable_count, sizeof(int));
  variable_of = allocate(variable_count, sizeof(int));
  pivot_row = allocate(variable_count, sizeof(int));
  free(matrix);
  matrix = NULL;
  matrix_capacity = 0;
}

/* Gives a column to each variable of a parity, and makes room for the rows. */
static void lay_out_matrix(void) {
  memset(column_of, -1, variable_count * sizeof(int));
  column_count = 0;
  for (int parity = 0; parity < parity_count; parity++) {
    int members[MAX_PARITY_LENGTH];
    int length = unset_literals(parities[parity], members);
    for (int at = 0; at < length; at++) {
      int variable = members[at] >> 1;
      if (column_of[variable] >= 0) continue;
      column_of[variable] = column_count;
      variable_of[column_count] = variable;
      pivot_row[column_count++] = -1;
    }
  }
  row_count = 0;
  row_words = (column_count + 63) / 64;
  /* Dependent equations are not kept, so the rank and one working row are enough. */
  size_t rows = 1 + (parity_count < column_count ? parity_count : column_count);
  if (rows * row_words <= matrix_capacity) return;
  free(matrix);
  matrix_capacity = rows * row_words;
  matrix = malloc(matrix_capacity * sizeof(uint64_t));
  if (!matrix) abort();
}

static uint64_t *row_bits(int row) { return matrix + (size_t)row * row_words; }

static void add_row(int target, int source) {
  uint64_t *restrict target_bits = row_bits(target);
  const uint64_t *restrict source_bits = row_bits(source);
  for (int word = 0; word < row_words; word++) target_bits[word] ^= source_bits[word];
  row_sum[target] ^= row_sum[source];
}

/* Returns -1 for an empty row. */
static int last_column(int row) {
  const uint64_t *bits = row_bits(row);
  for (int word = row_words - 1; word >= 0; word--)
    if (bits[word]) return 64 * word + 63 - __builtin_clzll(bits[word]);
  return -1;
}

static bool has_one_column(int row) {
  const uint64_t *bits = row_bits(row);
  int columns = 0;
  for (int word = 0; word < row_words && columns < 2; word++)
    columns += __builtin_popcountll(bits[word]);
  return columns == 1;
}

/* Adds a clause's parity and keeps the matrix reduced. Returns false if that derives 0 = 1. */
static bool insert_equation(int clause) {
  int members[MAX_PARITY_LENGTH];
  int length = unset_literals(clause, members);
  int row = row_count;
  memset(row_bits(row), 0, row_words * sizeof(uint64_t));
  /* The parity says that an odd number of this clause's literals are true. */
  row_sum[row] = true;
  for (int at = 0; at < length; at++) {
    int column = column_of[members[at] >> 1];
    row_bits(row)[column / 64] ^= (uint64_t)1 << (column % 64);
    row_sum[row] ^= members[at] & 1;
    /* A reduced row holds no pivot but its own, so this brings in no other. */
    if (pivot_row[column] >= 0) add_row(row, pivot_row[column]);
  }
  /* The newest column is in the fewest rows, which delays fill-in. */
  int pivot = last_column(row);
  if (pivot < 0) return !row_sum[row];
  for (int other = 0; other < row; other++)
    if (row_bits(other)[pivot / 64] >> (pivot % 64) & 1) add_row(other, row);
  pivot_row[pivot] = row_count++;
  return true;
}

/* Sets the variables that the parities force. If the parities are all that is left, any solution
 * will do, so sets every variable, the free ones to false. Returns false if there is none. */
static bool eliminate(void) {
  lay_out_matrix();
  for (int parity = 0; parity < parity_count; parity++)
    if (!insert_equation(parities[parity])) return false;
  bool only_parities = parity_clause_count == open_count;
  for (int column = 0; column < column_count; column++) {
    int row = pivot_row[column];
    bool value = row >= 0 && row_sum[row];
    if (only_parities || (row >= 0 && has_one_column(row)))
      satisfy(2 * variable_of[column] + !value);
  }
  return true;
}

static int credit;
static int looks_skipped; /* 0 when the groups describe the current node */

/* Looks for parities unless that has been in vain for long. Returns false on a conflict. */
static bool reason_with_parities(void) {
  parity_count = 0;
  parity_clause_count = 0;
  if (credit == 0 && ++looks_skipped < RATIONED_INTERVAL) return true;
  looks_skipped = 0;
  if (recover_parities() >= 2)
    credit = credit + CREDIT_PER_FIND < MAX_CREDIT ? credit + CREDIT_PER_FIND : MAX_CREDIT;
  else if (credit > 0)
    credit--;
  return parity_count == 0 || eliminate();
}

/* ---- The search ---- */

/* A decision whose second branch is still to be tried. */
typedef struct {
  int trail_length;
  int open_count;
} Decision;

static Decision *decisions;
static int decision_count;
static bool *may_branch; /* by variable */
static long steps;

static void satisfy_pure_literals(void) {
  for (int variable = 0; variable < variable_count; variable++) {
    bool positive = score[2 * variable] > 0;
    bool negative = score[2 * variable + 1] > 0;
    if (positive != negative && !is_set(variable)) satisfy(2 * variable + negative);
  }
}

/* Draws conclusions until there are no more. Returns false on a conflict. */
static bool simplify(void) {
  do {
    if (!propagate()) return false;
    refresh_open_clauses();
    satisfy_pure_literals();
    if (propagated == trail_length && !reason_with_parities()) return false;
  } while (propagated < trail_length);
  return true;
}

/* Elimination can finish the parities alone, so decisions are spent on the other clauses. */
static void mark_branch_variables(void) {
  memset(may_branch, parity_count == 0, variable_count * sizeof(bool));
  if (parity_count == 0) return;
  for (int place = 0; place < open_count; place++) {
    int clause = open_clauses[place];
    if (in_parity[clause]) continue;
    for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++)
      may_branch[literals[at] >> 1] = true;
  }
}

/* The product favours a variable that shortens clauses in both branches. The sign that satisfies
 * more goes first. */
static int busiest_literal(void) {
  mark_branch_variables();
  int best = 0;
  double best_product = -1;
  for (int variable = 0; variable < variable_count; variable++) {
    double product = score[2 * variable] * score[2 * variable + 1];
    if (product > best_product && may_branch[variable] && !is_set(variable)) {
      best = variable;
      best_product = product;
    }
  }
  return 2 * best + (score[2 * best + 1] > score[2 * best]);
}

static void decide(void) {
  steps++;
  decisions[decision_count++] = (Decision){trail_length, open_count};
  int literal = looks_skipped == 0 ? most_revealing_literal() : -1;
  satisfy(literal >= 0 ? literal : busiest_literal());
}

static void take_second_branch(void) {
  Decision decision = decisions[--decision_count];
  int refuted = trail[decision.trail_length];
  while (trail_length > decision.trail_length) is_true[trail[--trail_length]] = false;
  propagated = trail_length;
  open_count = decision.open_count;
  satisfy(refuted ^ 1);
}

static bool search(void) {
  decisions = allocate(variable_count, sizeof(Decision));
  may_branch = allocate(variable_count, sizeof(bool));
  reveals = allocate(2 * variable_count, sizeof(int));
  holders = allocate(2 * variable_count, sizeof(int));
  decision_count = 0;
  credit = MAX_CREDIT;
  looks_skipped = 0;
  for (;;) {
    if (simplify()) {
      if (open_count == 0) return true;
      decide();
    } else {
      if (decision_count == 0) return false;
      take_second_branch();
    }
  }
}

/* ---- The entrant's interface ---- */

void init_sat(void) {}

int sat(char *formula) {
  release_all();
  random_state = SEED;
  steps = 0;
  read_formula(formula);
  start_open_clauses();
  start_parities();
  start_elimination();
  return start_propagation() && search();
}

int sat_value(int name) {
  if (name < 1 || name > highest_name || variable_named[name] < 0) return 0;
  int literal = 2 * variable_named[name];
  return is_true[literal] - is_true[literal + 1];
}

long sat_steps(void) { return steps; }

int sat_max_variables(void) { return MAX_VARIABLES; }
