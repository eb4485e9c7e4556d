/* A small, correct solver to start from: the Davis-Putnam procedure (DPLL).
 *
 *   cp starter.c entrants/mine.c      the file's name is the entrant's name
 *   contest check entrants/mine.c     is it right?
 *   contest run --set easy --entrant mine
 *
 * It reads every clause at every step, which is the first thing to improve.
 */
#include <stdio.h>
#include <stdlib.h>

#include "cnf.h"

enum { MAX_VARIABLES = 1000 };

static struct cnf cnf;                          /* "(1,-2)(3)" is 1 -2 0 3 0 in cnf.literals */
static signed char value[MAX_VARIABLES + 1];    /* 1 true, -1 false, 0 free */
static int trail[MAX_VARIABLES], trail_size;    /* the assigned variables, oldest first */
static int guesses[MAX_VARIABLES], guess_count; /* those of them that were only tried */
static long decisions;
static FILE *proof; /* stays null where no proof is wanted */

static int value_of(int literal) { return literal > 0 ? value[literal] : -value[-literal]; }

static void assign(int literal) {
  value[abs(literal)] = literal > 0 ? 1 : -1;
  trail[trail_size++] = abs(literal);
}

static void undo_to(int size) {
  while (trail_size > size) value[trail[--trail_size]] = 0;
}

/* The number of free literals in a clause, or -1 if one of its literals is true. */
static int count_free(const int *clause) {
  int count = 0;
  for (; *clause; clause++) {
    if (value_of(*clause) > 0) return -1;
    if (value_of(*clause) == 0) count++;
  }
  return count;
}

static const int *next_clause(const int *clause) {
  while (*clause) clause++;
  return clause + 1;
}

/* Makes true each literal that is its clause's last hope. Returns 0 if a clause becomes false. */
static int propagate(void) {
  int size_before;
  do {
    size_before = trail_size;
    for (const int *c = cnf.literals; c < cnf.literals + cnf.size; c = next_clause(c)) {
      int free_literals = count_free(c);
      if (free_literals == 0) return 0;
      if (free_literals != 1) continue;
      const int *unit = c;
      while (value_of(*unit) != 0) unit++;
      assign(*unit);
    }
  } while (trail_size > size_before);
  return 1;
}

/* The free variable that occurs most in short open clauses, or 0 if no clause is open. */
static int choose_variable(void) {
  static double weight[MAX_VARIABLES + 1];
  for (int v = 0; v <= cnf.variables; v++) weight[v] = 0;
  int best = 0;
  for (const int *c = cnf.literals; c < cnf.literals + cnf.size; c = next_clause(c)) {
    double length = count_free(c);
    if (length < 0) continue;
    for (const int *literal = c; *literal; literal++) {
      int v = abs(*literal);
      if (value[v] != 0) continue;
      weight[v] += 1 / (length * length * length * length);
      if (weight[v] > weight[best]) best = v;
    }
  }
  return best;
}

/* A line of a proof: the clause "not all of these guesses". A checker confirms it by propagating
 * them, with the earlier lines. With no guess left, it is the empty clause, which ends the proof.
 */
static void prove_guesses_wrong(void) {
  if (!proof) return;
  for (int i = 0; i < guess_count; i++) fprintf(proof, "%d ", -guesses[i]);
  fprintf(proof, "0\n");
}

/* Returns 1 with a model in `value`, or 0. The caller undoes what a failed search assigned. */
static int search(void) {
  if (!propagate()) return 0;
  int variable = choose_variable();
  if (variable == 0) return 1;
  decisions++;
  int mark = trail_size;
  guesses[guess_count++] = variable;
  assign(variable);
  if (search()) return 1;
  prove_guesses_wrong();
  guess_count--; /* the other value is no guess: it follows */
  undo_to(mark);
  assign(-variable);
  return search();
}

/* Called once, before the first formula. */
void init_sat(void) {}

/* Called for formula after formula in one process, so it must reset all that it changes. */
int sat(char *formula) {
  undo_to(0);
  decisions = 0;
  guess_count = 0;
  cnf = cnf_parse(formula, CNF_TIDY);
  int satisfiable = search();
  if (!satisfiable) prove_guesses_wrong();
  proof = NULL; /* the stream was for this call only */
  cnf_free(&cnf);
  return satisfiable;
}

/* Optional: the model and the proof, which get checked, and the work done. */
void sat_proof(FILE *stream) { proof = stream; }
int sat_value(int variable) { return value[variable]; }
long sat_steps(void) { return decisions; }
