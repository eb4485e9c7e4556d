/* All clauses of a formula and its DRAT proof in one block, and the proof's steps. */
#pragma once

#include "formula.h"

/* A clause's offset in the block, in words. 0 is no clause. */
typedef uint32_t reference;

struct clause {
  union {
    reference next; /* while loading: in its hash bucket */
    uint32_t id;    /* afterwards: in the LRAT proof */
  };
  uint32_t place; /* its slot in a matrix, or where the latest search for a watch ended */
  uint32_t size : 28;
  bool doomed : 1;    /* some step deletes it */
  bool alive : 1;     /* at the step that is being checked */
  bool needed : 1;    /* the refutation rests on it */
  bool watched : 1;   /* the propagator has it */
  literal literals[]; /* without repeats */
};

enum { HEADER_WORDS = sizeof(struct clause) / sizeof(uint32_t), FIRST_CLAUSE = 1 };

struct proof_step {
  reference clause : 31; /* 0 for the deletion of a clause that is not there */
  bool deletes : 1;
};

struct clauses {
  word_array block;
  reference first_lemma, end_of_lemmas;
  ARRAY(struct proof_step) steps;
  bool ends_with_empty_clause;
};

static inline struct clause *clause_at(const struct clauses *clauses, reference at) {
  return (struct clause *)(clauses->block.items + at);
}

static inline reference clause_after(const struct clauses *clauses, reference at) {
  return at + HEADER_WORDS + clause_at(clauses, at)->size;
}

static inline struct literals literals_of(const struct clause *clause) {
  return (struct literals){clause->literals, clause->size};
}

/* Reads up to the first empty clause, a fault or the end of the file. */
struct clauses clauses_load(struct formula *formula, struct reader *reader);
void clauses_free(struct clauses *clauses);

/* The block may move. */
reference clauses_append(struct clauses *clauses, struct literals literals);
