/* A trail with unit propagation, by watch lists or by bit matrices, whichever suits the formula. */
#pragma once

#include "matrix.h"
#include "watches.h"

struct propagator {
  struct trail trail;
  bool dense;
  struct watches watches;        /* unless it is dense */
  struct matrix matrices[TIERS]; /* if it is */
};

struct propagator propagator_open(struct clauses *clauses, size_t literal_limit);
void propagator_close(struct propagator *propagator);

/* The first two literals must be fit to watch. */
void propagator_watch(struct propagator *propagator, reference at);

/* Must come before the clause changes its tier. */
void propagator_unwatch(struct propagator *propagator, struct clause *clause);

/* Must come before a spare clause is watched for the second time. */
void propagator_forget_unwatched(struct propagator *propagator);

void propagator_truncate(struct propagator *propagator, uint32_t count);

/* Propagates the tiers up to `last`. Returns a clause that is false, or 0. */
static inline reference propagate(struct propagator *propagator, enum tier last) {
  if (propagator->dense) return matrix_propagate(propagator->matrices, &propagator->trail, last);
  return watches_propagate(&propagator->watches, &propagator->trail, last);
}
