/* Survey propagation with decimation (Braunstein, Mezard and Zecchina). Incomplete.
 *
 * The survey from clause a to its variable i is the probability that a warns i to satisfy it.
 * For another variable j of a, let S and U be the products of (1 - survey) over j's other clauses
 * with the same and with the opposite sign. Then
 *
 *     survey(a, i) = product over j != i of S (1 - U) / (S + U - S U).
 *
 * A round iterates this to a fixed point, fixes the most biased variables and propagates units.
 * Once the surveys are trivial, WalkSAT takes what is left. Nothing is undone: the solver gives up
 * if the surveys do not converge, a clause becomes empty, or WalkSAT runs out of flips.
 * A step is a variable fixed by its bias, or a flip.
 *
 * The code stores 1 - survey, called silence, since that is what gets multiplied.
 */
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "track/propagation.h"
#include "track/walk.h"

/* Fused multiply-adds round differently, so the steps would depend on the processor. */
#ifdef __clang__
#pragma STDC FP_CONTRACT OFF
#else
#pragma GCC optimize("fp-contract=off")
#endif

#define TOLERANCE 0.01
#define MAX_SWEEPS 1000
#define FIXED_PER_ROUND 0.01 /* of the variables left, and at least one */
#define TRIVIAL_POLARIZATION 0.01
#ifndef LEAST_SILENCE       /* a study runs a variant with 0 */
#define LEAST_SILENCE 1e-16 /* silences are divisors, so a certain warning is rounded to this */
#endif
#define NOISE 0.5
#define MAX_FLIPS 100000000L
#define MAX_VARIABLES 1000000
#define SEED 2005

/* ---- Surveys, on the residual formula: the unset literals of the clauses not yet true ---- */

static int residual_count;
static int *residual_start;
static int *residual_literals;
static double *silence;    /* parallel to residual_literals */
static double *quiet;      /* by literal: the product of the silences of its clauses */
static double *next_quiet; /* the same, rebuilt in each sweep so that an underflow does not last */

/* Working values for one literal of the clause being updated. */
typedef struct {
  double same;           /* S */
  double blocked;        /* the probability that its other clauses force it false */
  double blocked_before; /* the product of `blocked` over the literals before it */
} Cavity;

static Cavity *cavities;

static void start_surveys(void) {
  int literal_count = clause_start[clause_count];
  residual_count = clause_count;
  residual_start = allocate(clause_count + 1, sizeof(int));
  residual_literals = allocate(literal_count, sizeof(int));
  silence = allocate(literal_count, sizeof(double));
  quiet = allocate(2 * variable_count, sizeof(double));
  next_quiet = allocate(2 * variable_count, sizeof(double));
  cavities = allocate(variable_count, sizeof(Cavity));
  for (int clause = 0; clause <= clause_count; clause++)
    residual_start[clause] = clause_start[clause];
  for (int at = 0; at < literal_count; at++) {
    residual_literals[at] = literals[at];
    silence[at] = 1 - random_fraction();
  }
}

/* Drops true clauses and false literals. The surveys that remain start the next round. */
static void shrink_residual(void) {
  int kept_clauses = 0;
  int kept = 0;
  int at = 0;
  for (int clause = 0; clause < residual_count; clause++) {
    bool satisfied = false;
    for (; at < residual_start[clause + 1]; at++) {
      int literal = residual_literals[at];
      satisfied |= is_true[literal];
      if (is_true[literal ^ 1]) continue;
      residual_literals[kept] = literal;
      silence[kept++] = silence[at];
    }
    if (satisfied)
      kept = residual_start[kept_clauses];
    else
      residual_start[++kept_clauses] = kept;
  }
  residual_count = kept_clauses;
}

static void reset_products(double *products) {
  for (int literal = 0; literal < 2 * variable_count; literal++) products[literal] = 1;
}

static double larger(double left, double right) { return left > right ? left : right; }

/* The probability that a variable is warned from one side and not from the other, given that it is
 * not warned from both. Each argument is the probability that its side is silent. */
static double forced_by(double side, double other_side) {
  double consistent = side + other_side - side * other_side;
  /* Both products underflowed: certain warnings from each side, and no way to choose. */
  if (consistent <= 0) return 0.5;
  return (1 - side) * other_side / consistent;
}

/* Recomputes the surveys that a clause sends, and returns the largest change. */
static double update_clause(int clause) {
  int length = residual_start[clause + 1] - residual_start[clause];
  const int *members = residual_literals + residual_start[clause];
  double *silences = silence + residual_start[clause];
  double blocked_before = 1;
  for (int at = 0; at < length; at++) {
    Cavity *cavity = &cavities[at];
    cavity->same = quiet[members[at]] / silences[at];
    cavity->blocked = forced_by(quiet[members[at] ^ 1], cavity->same);
    cavity->blocked_before = blocked_before;
    blocked_before *= cavity->blocked;
  }
  /* Products from both ends leave one factor out without dividing by it: it may be 0. */
  double blocked_after = 1;
  double change = 0;
  for (int at = length - 1; at >= 0; at--) {
    const Cavity *cavity = &cavities[at];
    double updated = larger(1 - cavity->blocked_before * blocked_after, LEAST_SILENCE);
    blocked_after *= cavity->blocked;
    change = larger(change, fabs(updated - silences[at]));
    silences[at] = updated;
    quiet[members[at]] = cavity->same * updated;
    next_quiet[members[at]] *= updated;
  }
  return change;
}

static bool converge(void) {
  reset_products(quiet);
  for (int at = 0; at < residual_start[residual_count]; at++)
    quiet[residual_literals[at]] *= silence[at];
  for (int sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    reset_products(next_quiet);
    double change = 0;
    for (int clause = 0; clause < residual_count; clause++)
      change = larger(change, update_clause(clause));
    double *stale = quiet;
    quiet = next_quiet;
    next_quiet = stale;
    if (change < TOLERANCE) return true;
  }
  return false;
}

/* ---- Decimation ---- */

typedef struct {
  double strength; /* |W+ - W-| */
  int literal;     /* the likelier one */
} Bias;

static Bias *biases;
static int bias_count;
static bool *in_residual; /* by variable */
static long steps;

static int compare_biases(const void *left_pointer, const void *right_pointer) {
  const Bias *left = left_pointer;
  const Bias *right = right_pointer;
  if (left->strength != right->strength) return left->strength > right->strength ? -1 : 1;
  return left->literal - right->literal;
}

/* Lists the biases of the residual formula's variables. Returns false if the surveys are trivial:
 * on average, hardly any variable is forced either way. */
static bool measure_biases(void) {
  for (int variable = 0; variable < variable_count; variable++) in_residual[variable] = false;
  for (int at = 0; at < residual_start[residual_count]; at++)
    in_residual[residual_literals[at] >> 1] = true;
  double polarization = 0;
  bias_count = 0;
  for (int variable = 0; variable < variable_count; variable++) {
    if (!in_residual[variable]) continue;
    double forced_true = forced_by(quiet[2 * variable], quiet[2 * variable + 1]);
    double forced_false = forced_by(quiet[2 * variable + 1], quiet[2 * variable]);
    polarization += larger(forced_true, forced_false);
    biases[bias_count++] = (Bias){
        .strength = fabs(forced_true - forced_false),
        .literal = 2 * variable + (forced_false > forced_true),
    };
  }
  return polarization > TRIVIAL_POLARIZATION * bias_count;
}

static bool fix_most_biased(void) {
  qsort(biases, bias_count, sizeof(Bias), compare_biases);
  int quota = (int)larger(1, FIXED_PER_ROUND * bias_count);
  for (int rank = 0; rank < quota; rank++) {
    if (is_set(biases[rank].literal >> 1)) continue;
    steps++;
    satisfy(biases[rank].literal);
    if (!propagate()) return false;
  }
  return true;
}

/* Returns true once the surveys are trivial, and false if the attempt fails before that. */
static bool decimate(void) {
  start_surveys();
  biases = allocate(variable_count, sizeof(Bias));
  in_residual = allocate(variable_count, sizeof(bool));
  for (;;) {
    shrink_residual();
    if (!converge()) return false;
    if (!measure_biases()) return true;
    if (!fix_most_biased()) return false;
  }
}

/* ---- WalkSAT, on what is left ---- */

static bool walk_residual(void) {
  /* The residual formula replaces the original, so no fixed variable can be flipped. */
  clause_count = residual_count;
  clause_start = residual_start;
  literals = residual_literals;
  index_occurrences();
  for (int variable = 0; variable < variable_count; variable++)
    if (!is_set(variable)) is_true[2 * variable + random_below(2)] = true;
  allocate_walk();
  count_supports();
  long limit = steps + flip_limit(bias_count, MAX_FLIPS);
  for (; false_count > 0 && steps < limit; steps++)
    flip(pick_literal(false_clauses[random_below(false_count)], NOISE));
  return false_count == 0;
}

static bool search(void) {
  index_occurrences();
  return start_propagation() && decimate() && walk_residual();
}

/* ---- The entrant's interface ---- */

static bool gave_up;

void init_sat(void) {}

int sat(char *formula) {
  release_all();
  random_state = SEED;
  steps = 0;
  read_formula(formula);
  gave_up = !search();
  return !gave_up;
}

int sat_value(int name) {
  if (name < 1 || name > highest_name || variable_named[name] < 0) return 0;
  int literal = 2 * variable_named[name];
  return is_true[literal] - is_true[literal + 1];
}

long sat_steps(void) { return steps; }

int sat_max_variables(void) { return MAX_VARIABLES; }

/* This solver proves nothing unsatisfiable: every 0 from sat() means "unknown". */
int sat_gave_up(void) { return gave_up; }
