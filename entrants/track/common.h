/* What the five solvers of the satisfiable track stand on: memory, random numbers, and the formula
 * with its variables renumbered. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "cnf.h"

/* ---- Memory: everything lives until the next formula, as sat_value() needs the model. ---- */

typedef union Block {
  union Block *previous;
  max_align_t alignment;
} Block;

static Block *last_block;

static inline void *allocate(size_t count, size_t size) {
  Block *block = calloc(1, sizeof(Block) + count * size);
  if (!block) abort();
  block->previous = last_block;
  last_block = block;
  return block + 1;
}

static inline void release_all(void) {
  while (last_block) {
    Block *previous = last_block->previous;
    free(last_block);
    last_block = previous;
  }
}

/* ---- Random numbers (SplitMix64) ---- */

static uint64_t random_state;

static inline uint64_t random_bits(void) {
  random_state += 0x9e3779b97f4a7c15u;
  uint64_t bits = random_state;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9u;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebu;
  return bits ^ (bits >> 31);
}

static inline int random_below(int bound) {
  return (int)(((random_bits() >> 32) * (uint64_t)bound) >> 32);
}

/* Uniform on [0, 1). */
static inline double random_fraction(void) { return (double)(random_bits() >> 11) * 0x1p-53; }

/* ---- The formula ----
 * The variables that occur are renumbered from 0. Variable v has the literals 2v and, negated,
 * 2v + 1. Each clause is sorted and names a variable once; tautologies are dropped. */

static int variable_count;
static int clause_count;
static int *literals;
static int *clause_start; /* clause c is literals[clause_start[c] .. clause_start[c + 1]) */
static int highest_name;
static int *variable_named; /* by number in the input; -1 if it does not occur */

static inline int compare_literals(const void *left, const void *right) {
  return *(const int *)left - *(const int *)right;
}

/* Closes the gaps in the numbering and keeps the order. */
static inline void renumber_variables(void) {
  int literal_count = clause_start[clause_count];
  variable_named = allocate(highest_name + 1, sizeof(int));
  for (int at = 0; at < literal_count; at++) variable_named[literals[at] >> 1] = 1;
  variable_count = 0;
  for (int name = 0; name <= highest_name; name++)
    variable_named[name] = variable_named[name] ? variable_count++ : -1;
  for (int at = 0; at < literal_count; at++)
    literals[at] = 2 * variable_named[literals[at] >> 1] + (literals[at] & 1);
}

static inline void read_formula(char *text) {
  struct cnf cnf = cnf_parse(text, CNF_TIDY);
  highest_name = cnf.variables;
  clause_count = cnf.clauses;
  literals = allocate(cnf.size, sizeof(int));
  clause_start = allocate(clause_count + 1, sizeof(int));
  for (int c = 0; c < clause_count; c++) {
    int *clause = literals + clause_start[c], length = cnf_length(&cnf, c);
    for (int at = 0; at < length; at++) clause[at] = cnf_index(cnf_clause(&cnf, c)[at]);
    qsort(clause, length, sizeof(int), compare_literals);
    clause_start[c + 1] = clause_start[c] + length;
  }
  cnf_free(&cnf);
  renumber_variables();
}

static int *occurrences; /* clause numbers, grouped by literal */
static int *occurrence_start;

static inline void index_occurrences(void) {
  int literal_count = clause_start[clause_count];
  occurrences = allocate(literal_count, sizeof(int));
  occurrence_start = allocate(2 * variable_count + 1, sizeof(int));
  for (int at = 0; at < literal_count; at++) occurrence_start[literals[at]]++;
  for (int literal = 1; literal <= 2 * variable_count; literal++)
    occurrence_start[literal] += occurrence_start[literal - 1];
  /* Filling each list from its end leaves its offset at its start. */
  for (int clause = clause_count - 1; clause >= 0; clause--)
    for (int at = clause_start[clause]; at < clause_start[clause + 1]; at++)
      occurrences[--occurrence_start[literals[at]]] = clause;
}

/* ---- The search ---- */

static bool *is_true; /* by literal; neither literal of an unset variable is true */

#define FLIPS_PER_ASSIGNMENT 1000L

/* A tiny formula has few assignments, so an unsatisfiable one is abandoned early. */
static inline long flip_limit(int variables, long most) {
  long limit = FLIPS_PER_ASSIGNMENT;
  for (int doubled = 0; doubled < variables && limit < most; doubled++) limit *= 2;
  return limit < most ? limit : most;
}
