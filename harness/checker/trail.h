/* An assignment, and unit propagation over watched literals. */
#pragma once

#include "clauses.h"

/* Clauses that are already needed propagate first, so that few others come to be needed. */
enum tier { NEEDED, SPARE, TIERS };

struct watch {
  literal blocker; /* if it is true, the clause need not be looked at */
  reference clause;
};

struct watch_list {
  struct watch *items;
  uint32_t count, capacity;
};

struct trail {
  struct clauses *clauses;
  size_t literal_limit;
  int8_t *values;      /* by literal: 1 for true, -1 for false, else 0 */
  reference *reasons;  /* by variable; 0 for an assumption */
  uint32_t *positions; /* by variable */
  literal *literals;
  uint32_t count;
  uint32_t propagated[TIERS];
  struct watch_list *watches[TIERS]; /* by literal */
  size_t watched_count, stale_count; /* clauses. Stale watches go when met, or in a sweep */
  uint64_t effort;                   /* about one for each watch or literal looked at */
};

struct trail trail_open(struct clauses *clauses, size_t literal_limit);
void trail_close(struct trail *trail);

static inline void trail_assign(struct trail *trail, literal l, reference reason) {
  trail->values[l] = 1;
  trail->values[negate(l)] = -1;
  trail->reasons[variable(l)] = reason;
  trail->positions[variable(l)] = trail->count;
  trail->literals[trail->count++] = l;
}

void trail_truncate(struct trail *trail, uint32_t count);

/* Watches the first two literals. */
void trail_watch(struct trail *trail, reference at);

/* For a clause that has just died or become needed. */
void trail_unwatch(struct trail *trail, struct clause *clause);
void trail_sweep(struct trail *trail);

/* Each returns a clause that is false, or 0. The first stops at a fixed point of the needed
 * clauses, and the second at one of all. */
reference trail_propagate_needed(struct trail *trail);
reference trail_propagate(struct trail *trail);
