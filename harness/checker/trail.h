/* The literals that are true, in the order in which they became so. */
#pragma once

#include "clauses.h"

/* Clauses that are already needed propagate first, so that few others come to be needed. */
enum tier { NEEDED, SPARE, TIERS };

struct trail {
  struct clauses *clauses;
  size_t literal_limit;
  int8_t *values;      /* by literal: 1 for true, -1 for false, else 0 */
  reference *reasons;  /* by variable; 0 for an assumption */
  uint32_t *positions; /* by variable */
  literal *literals;
  uint32_t count;
  uint32_t propagated[TIERS]; /* how far the watch lists have come */
  uint64_t effort;            /* about one for each watch or literal looked at */
};

static inline void trail_assign(struct trail *trail, literal l, reference reason) {
  trail->values[l] = 1;
  trail->values[negate(l)] = -1;
  trail->reasons[variable(l)] = reason;
  trail->positions[variable(l)] = trail->count;
  trail->literals[trail->count++] = l;
}

static inline enum tier tier_of(const struct clause *clause) {
  return clause->needed ? NEEDED : SPARE;
}
