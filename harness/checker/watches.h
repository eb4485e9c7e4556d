/* Unit propagation over two watched literals a clause. */
#pragma once

#include "trail.h"

struct watch {
  literal blocker; /* if it is true, the clause need not be looked at */
  reference clause;
};

struct watch_list {
  struct watch *items;
  uint32_t count, capacity;
};

struct watches {
  struct watch_list *lists[TIERS]; /* by literal */

  size_t clause_counts[TIERS], stale_counts[TIERS];
};

struct watches watches_open(const struct trail *trail);
void watches_close(struct watches *watches, const struct trail *trail);

/* Watches the first two literals. */
void watches_insert(struct watches *watches, const struct trail *trail, reference at);
/* Notes that a clause is no longer marked as watched. */
void watches_remove(struct watches *watches, const struct trail *trail, enum tier tier);
void watches_sweep(struct watches *watches, const struct trail *trail, enum tier tier);

/* Propagates the tiers up to `last`. Returns a clause that is false, or 0. */
reference watches_propagate(struct watches *watches, struct trail *trail, enum tier last);
