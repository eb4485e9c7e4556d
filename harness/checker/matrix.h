/* Unit propagation for few variables, where every literal is in a good share of the clauses.
 * It counts the literals that are not false, for hundreds of clauses at once, one to a bit. */
#pragma once

#include "trail.h"

/* Up to here, matrices are faster than watch lists. */
enum { DENSE_VARIABLES = 300 };

/* Memory that is aligned for vectors. */
struct vectors {
  void *bytes;
  size_t size;
};

struct matrix {
  word_array slots;    /* the clauses, in blocks of one vector's width */
  word_array vacant;   /* slots whose clause has gone */
  struct vectors rows; /* by block and literal: the clauses that hold it */
  uint32_t longest;    /* clause */
  /* A snapshot has a tally for each block, at a fixed point. The first is of the empty trail. */
  struct vectors tallies;
  word_array snapshots; /* the length of the trail at each but the first */
};

void matrix_insert(struct matrix *matrix, const struct trail *trail, reference at);
void matrix_remove(struct matrix *matrix, const struct trail *trail, const struct clause *clause);

/* Takes the matrices of all tiers, and propagates those up to `last`.
 * Returns a clause that is false, or 0. */
reference matrix_propagate(struct matrix *matrices, struct trail *trail, enum tier last);

void matrix_close(struct matrix *matrix);

static inline void matrix_truncate(struct matrix *matrix, uint32_t count) {
  while (matrix->snapshots.count && LAST(matrix->snapshots) > count) matrix->snapshots.count--;
}
