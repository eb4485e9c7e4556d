#include "trail.h"

#include <string.h>

struct trail trail_open(struct clauses *clauses, size_t literal_limit) {
  struct trail trail = {
      .clauses = clauses,
      .literal_limit = literal_limit,
      .values = allocate(literal_limit, sizeof(int8_t)),
      .reasons = allocate(literal_limit / 2, sizeof(reference)),
      .positions = allocate(literal_limit / 2, sizeof(uint32_t)),
      .literals = allocate(literal_limit / 2, sizeof(literal)),
  };
  for (int tier = 0; tier < TIERS; tier++)
    trail.watches[tier] = allocate(literal_limit, sizeof(struct watch_list));
  return trail;
}

void trail_close(struct trail *trail) {
  for (int tier = 0; tier < TIERS; tier++) {
    for (size_t l = 0; l < trail->literal_limit; l++) free(trail->watches[tier][l].items);
    free(trail->watches[tier]);
  }
  free(trail->values);
  free(trail->reasons);
  free(trail->positions);
  free(trail->literals);
}

void trail_truncate(struct trail *trail, uint32_t count) {
  int8_t *values = trail->values;
  for (uint32_t i = count, end = trail->count; i < end; i++)
    memset(values + (trail->literals[i] & ~1u), 0, 2);
  trail->count = count;
  for (int tier = 0; tier < TIERS; tier++)
    if (trail->propagated[tier] > count) trail->propagated[tier] = count;
}

static inline void append(struct watch_list *list, struct watch watch) {
  if (list->count == list->capacity) {
    list->capacity = narrow(2 * (size_t)list->capacity + 2);
    list->items = reallocate(list->items, list->capacity, sizeof watch);
  }
  list->items[list->count++] = watch;
}

void trail_watch(struct trail *trail, reference at) {
  struct clause *clause = clause_at(trail->clauses, at);
  struct watch_list *lists = trail->watches[clause->needed ? NEEDED : SPARE];
  append(&lists[clause->literals[0]], (struct watch){clause->literals[1], at});
  append(&lists[clause->literals[1]], (struct watch){clause->literals[0], at});
  clause->watched = true;
  trail->watched_count++;
}

static inline bool is_stale(const struct clause *clause, enum tier tier) {
  return !clause->watched || (tier == SPARE && clause->needed);
}

void trail_sweep(struct trail *trail) {
  for (enum tier tier = 0; tier < TIERS; tier++) {
    for (size_t l = 0; l < trail->literal_limit; l++) {
      struct watch_list *list = &trail->watches[tier][l];
      uint32_t kept = 0;
      for (uint32_t i = 0; i < list->count; i++)
        if (!is_stale(clause_at(trail->clauses, list->items[i].clause), tier))
          list->items[kept++] = list->items[i];
      list->count = kept;
    }
  }
  trail->stale_count = 0;
}

void trail_unwatch(struct trail *trail, struct clause *clause) {
  if (!clause->watched) return;
  clause->watched = false;
  trail->watched_count--;
  if (++trail->stale_count > (trail->watched_count + trail->literal_limit) / 4) trail_sweep(trail);
}

/* Visits the clauses that watch a false literal, from watch `*start` on. In the spare tier it stops
 * at the first unit. Sets `*start` to where it should go on, or to 0 if it is done. */
__attribute__((always_inline)) static inline reference visit(struct trail *trail, enum tier tier,
                                                             literal false_literal,
                                                             uint32_t *start) {
  const int8_t *values = trail->values;
  uint32_t *block = trail->clauses->block.items;
  struct watch_list *lists = trail->watches[tier], *list = &lists[false_literal];
  if (*start == list->count) return *start = 0;
  struct watch *next = list->items + *start, *kept = next, *end = list->items + list->count;
  reference conflict = 0;
  trail->effort += 1 + list->count - *start;
  while (next < end) {
    struct watch watch = *kept++ = *next++;
    if (values[watch.blocker] > 0) continue;
    struct clause *clause = (struct clause *)(block + watch.clause);
    if (is_stale(clause, tier)) {
      kept--;
      continue;
    }
    literal *literals = clause->literals;
    literal other = literals[0] ^ literals[1] ^ false_literal;
    kept[-1].blocker = other;
    if (values[other] > 0) continue;
    uint32_t i = 2, size = clause->size;
    while (i < size && values[literals[i]] < 0) i++;
    if (i < size) {
      literal replacement = literals[i];
      if (values[replacement] > 0) {
        kept[-1].blocker = replacement;
        continue;
      }
      literals[0] = other;
      literals[1] = replacement;
      literals[i] = false_literal;
      append(&lists[replacement], *--kept);
      continue;
    }
    if (values[other] < 0) {
      conflict = watch.clause;
      break;
    }
    trail_assign(trail, other, watch.clause);
    if (tier == SPARE) break;
  }
  *start = next < end ? (uint32_t)(kept - list->items) : 0;
  if (kept < next) memmove(kept, next, (size_t)(end - next) * sizeof *next);
  list->count -= (uint32_t)(next - kept);
  return conflict;
}

reference trail_propagate_needed(struct trail *trail) {
  for (uint32_t *done = &trail->propagated[NEEDED]; *done < trail->count; ++*done) {
    uint32_t start = 0;
    reference conflict = visit(trail, NEEDED, negate(trail->literals[*done]), &start);
    if (conflict) return conflict;
  }
  return 0;
}

reference trail_propagate(struct trail *trail) {
  uint32_t start = 0;
  for (uint32_t *done = &trail->propagated[SPARE];; *done += !start) {
    reference conflict = trail_propagate_needed(trail);
    if (conflict || *done == trail->count) return conflict;
    conflict = visit(trail, SPARE, negate(trail->literals[*done]), &start);
    if (conflict) return conflict;
  }
}
