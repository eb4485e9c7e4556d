#include "propagator.h"

#include <string.h>

struct propagator propagator_open(struct clauses *clauses, size_t literal_limit) {
  struct trail trail = {
      .clauses = clauses,
      .literal_limit = literal_limit,
      .values = allocate(literal_limit, sizeof(int8_t)),
      .reasons = allocate(literal_limit / 2, sizeof(reference)),
      .positions = allocate(literal_limit / 2, sizeof(uint32_t)),
      .literals = allocate(literal_limit / 2, sizeof(literal)),
  };
  if (literal_limit / 2 <= DENSE_VARIABLES)
    return (struct propagator){.trail = trail, .dense = true};
  return (struct propagator){.trail = trail, .watches = watches_open(&trail)};
}

void propagator_close(struct propagator *propagator) {
  struct trail *trail = &propagator->trail;
  if (!propagator->dense) watches_close(&propagator->watches, trail);
  for (enum tier tier = 0; tier < TIERS; tier++) matrix_close(&propagator->matrices[tier]);
  free(trail->values);
  free(trail->reasons);
  free(trail->positions);
  free(trail->literals);
}

void propagator_watch(struct propagator *propagator, reference at) {
  struct clause *clause = clause_at(propagator->trail.clauses, at);
  clause->watched = true;

  if (propagator->dense)
    matrix_insert(&propagator->matrices[tier_of(clause)], &propagator->trail, at);
  else
    watches_insert(&propagator->watches, &propagator->trail, at);
}

void propagator_unwatch(struct propagator *propagator, struct clause *clause) {
  if (!clause->watched) return;
  clause->watched = false;
  if (propagator->dense)
    matrix_remove(&propagator->matrices[tier_of(clause)], &propagator->trail, clause);
  else
    watches_remove(&propagator->watches, &propagator->trail, tier_of(clause));
}

void propagator_forget_unwatched(struct propagator *propagator) {
  if (!propagator->dense) watches_sweep(&propagator->watches, &propagator->trail, SPARE);
}

void propagator_truncate(struct propagator *propagator, uint32_t count) {
  struct trail *trail = &propagator->trail;
  int8_t *values = trail->values;
  const literal *literals = trail->literals;
  for (uint32_t i = count, end = trail->count; i < end; i++)
    memset(values + (literals[i] & ~1u), 0, 2);
  trail->count = count;
  for (enum tier tier = 0; tier < TIERS; tier++) {
    if (trail->propagated[tier] > count) trail->propagated[tier] = count;
    matrix_truncate(&propagator->matrices[tier], count);
  }
}
