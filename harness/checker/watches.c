#include "watches.h"

#include <string.h>

struct watches watches_open(const struct trail *trail) {
  struct watches watches = {0};
  for (enum tier tier = 0; tier < TIERS; tier++)
    watches.lists[tier] = allocate(trail->literal_limit, sizeof(struct watch_list));
  return watches;
}

void watches_close(struct watches *watches, const struct trail *trail) {
  for (enum tier tier = 0; tier < TIERS; tier++) {
    for (size_t l = 0; l < trail->literal_limit; l++) free(watches->lists[tier][l].items);
    free(watches->lists[tier]);
  }
}

static inline void append(struct watch_list *list, struct watch watch) {
  if (list->count == list->capacity) {
    list->capacity = narrow(2 * (size_t)list->capacity + 2);
    list->items = reallocate(list->items, list->capacity, sizeof watch);
  }
  list->items[list->count++] = watch;
}

void watches_insert(struct watches *watches, const struct trail *trail, reference at) {
  const struct clause *clause = clause_at(trail->clauses, at);
  watches->clause_counts[tier_of(clause)]++;
  struct watch_list *lists = watches->lists[tier_of(clause)];
  append(&lists[clause->literals[0]], (struct watch){clause->literals[1], at});
  append(&lists[clause->literals[1]], (struct watch){clause->literals[0], at});
}

/* A clause that has left a tier stays in its lists until it is met there, or swept out. */
static inline bool is_stale(const struct clause *clause, enum tier tier) {
  return !clause->watched || (tier == SPARE && clause->needed);
}

void watches_sweep(struct watches *watches, const struct trail *trail, enum tier tier) {
  watches->stale_counts[tier] = 0;
  for (size_t l = 0; l < trail->literal_limit; l++) {
    struct watch_list *list = &watches->lists[tier][l];
    uint32_t kept = 0;
    for (uint32_t i = 0; i < list->count; i++)
      if (!is_stale(clause_at(trail->clauses, list->items[i].clause), tier))
        list->items[kept++] = list->items[i];
    list->count = kept;
  }
}

void watches_remove(struct watches *watches, const struct trail *trail, enum tier tier) {
  size_t sweep_cost = --watches->clause_counts[tier] + trail->literal_limit;
  if (++watches->stale_counts[tier] > sweep_cost / 4) watches_sweep(watches, trail, tier);
}

/* The index of an unwatched literal that is not false, or 0. The search goes round from where it
 * last ended, or a long clause would take quadratic time. */
static inline uint32_t find_replacement(const int8_t *values, struct clause *clause) {
  for (uint32_t i = clause->place + 2; i < clause->size; i++) {
    if (values[clause->literals[i]] < 0) continue;
    clause->place = i - 2;
    return i;
  }
  for (uint32_t i = 2; i < clause->place + 2; i++) {
    if (values[clause->literals[i]] < 0) continue;
    clause->place = i - 2;
    return i;
  }
  return 0;
}

/* Visits the clauses that watch a false literal, from watch `*start` on. In the spare tier it stops
 * at the first unit. Sets `*start` to where it should go on, or to 0 if it is done. */
__attribute__((always_inline)) static inline reference visit(struct watches *watches,
                                                             struct trail *trail, enum tier tier,
                                                             literal false_literal,
                                                             uint32_t *start) {
  const int8_t *values = trail->values;
  uint32_t *block = trail->clauses->block.items;
  struct watch_list *lists = watches->lists[tier], *list = &lists[false_literal];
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
    uint32_t i = find_replacement(values, clause);
    if (i) {
      literal replacement = literals[i];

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

static reference propagate_needed(struct watches *watches, struct trail *trail) {
  for (uint32_t *done = &trail->propagated[NEEDED]; *done < trail->count; ++*done) {
    uint32_t start = 0;
    reference conflict = visit(watches, trail, NEEDED, negate(trail->literals[*done]), &start);
    if (conflict) return conflict;
  }
  return 0;
}

reference watches_propagate(struct watches *watches, struct trail *trail, enum tier last) {
  uint32_t start = 0;
  for (uint32_t *done = &trail->propagated[SPARE];; *done += !start) {
    reference conflict = propagate_needed(watches, trail);
    if (conflict || last == NEEDED || *done == trail->count) return conflict;
    conflict = visit(watches, trail, SPARE, negate(trail->literals[*done]), &start);
    if (conflict) return conflict;
  }
}
