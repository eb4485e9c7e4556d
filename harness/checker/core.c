#include "core.h"

void core_reserve(struct core *core, size_t limit) {
  EXTEND(core->is_true, limit);
  RESERVE(core->trail, limit);
  if (core->occurrences.count) EXTEND(core->occurrences, limit);
}

void core_free(struct core *core) {
  for (size_t id = 0; id < core->clauses.count; id++) free(core->clauses.items[id]);
  for (size_t l = 0; l < core->occurrences.count; l++) free(core->occurrences.items[l].items);
  free(core->clauses.items);
  free(core->is_true.items);
  free(core->trail.items);
  free(core->occurrences.items);
  free(core->group_starts.items);
}

static void note_occurrences(struct core *core, uint32_t id) {
  const struct core_clause *clause = core_find(core, id);
  for (uint32_t i = 0; clause && i < clause->size; i++)
    PUSH(core->occurrences.items[clause->literals[i]], id);
}

void core_insert(struct core *core, uint32_t id, struct literals clause) {
  struct core_clause *copy = reallocate(NULL, 1 + clause.count, sizeof(literal));
  bool *copied = core->is_true.items; /* borrowed, since nothing is true between checks */
  uint32_t size = 0;
  for (size_t i = 0; i < clause.count; i++) {
    if (copied[clause.items[i]]) continue;
    copied[clause.items[i]] = true;
    copy->literals[size++] = clause.items[i];
  }
  for (uint32_t i = 0; i < size; i++) copied[copy->literals[i]] = false;
  copy->size = size;
  EXTEND(core->clauses, (size_t)id + 1);
  core->clauses.items[id] = copy;
  if (core->occurrences.count) note_occurrences(core, id);
}

struct core_clause *core_remove(struct core *core, uint32_t id) {
  struct core_clause *clause = core_find(core, id);
  if (clause) core->clauses.items[id] = NULL;
  return clause;
}

static inline void make_true(struct core *core, literal l) {
  if (core->is_true.items[l]) return;
  core->is_true.items[l] = true;
  core->trail.items[core->trail.count++] = l;
}

static void backtrack(struct core *core, size_t kept) {
  while (core->trail.count > kept) core->is_true.items[core->trail.items[--core->trail.count]] = 0;
}

/* Makes every literal but `spared` false. Returns false if one of them is true already. */
static bool assume_false(struct core *core, struct literals clause, literal spared) {
  for (size_t i = 0; i < clause.count; i++) {
    if (clause.items[i] == spared) continue;
    if (core->is_true.items[clause.items[i]]) return false;
    make_true(core, negate(clause.items[i]));
  }
  return true;
}

/* Propagates the hints from `start` up to the next negative one. FOLLOWS at a conflict. */
static enum core_finding propagate(struct core *core, const hint_array *hints, size_t start) {
  const bool *is_true = core->is_true.items;
  for (size_t at = start; at < hints->count && hints->items[at] >= 0; at++) {
    core->culprit = at;
    const struct core_clause *clause = core_find(core, (uint32_t)hints->items[at]);
    if (!clause) return HINT_MISSING;
    /* Of the literals that are not false. Sums need no branch, and the sum of one is itself. */
    uint32_t count = 0, sum = 0;
    for (uint32_t i = 0; i < clause->size; i++) {
      uint32_t left = !is_true[negate(clause->literals[i])];
      count += left;
      sum += left * clause->literals[i];
    }
    if (!count) return FOLLOWS;
    if (count > 1) return HINT_NOT_UNIT;
    make_true(core, sum);
  }
  return NO_CONFLICT;
}

static enum core_finding check_resolvent(struct core *core, uint32_t id, literal pivot,
                                         const hint_array *hints) {
  const struct core_clause *other = core_find(core, id);
  size_t kept = core->trail.count;
  enum core_finding finding = FOLLOWS;
  if (assume_false(core, (struct literals){other->literals, other->size}, negate(pivot))) {
    uint32_t start = core->group_starts.items[id];
    finding = start ? propagate(core, hints, start) : NO_CONFLICT;
  }
  backtrack(core, kept);
  if (finding != NO_CONFLICT) return finding;
  core->culprit = id;
  return RESOLVENT_UNPROVED;
}

/* The ids of all clauses of the set that hold `l`. */
static const word_array *clauses_with(struct core *core, literal l) {
  if (!core->occurrences.count) {
    EXTEND(core->occurrences, core->is_true.count);
    for (uint32_t id = 0; id < core->clauses.count; id++) note_occurrences(core, id);
  }
  word_array *ids = &core->occurrences.items[l];
  size_t kept = 0;
  for (size_t i = 0; i < ids->count; i++)
    if (core_find(core, ids->items[i])) ids->items[kept++] = ids->items[i];
  ids->count = kept;
  return ids;
}

static void mark_groups(struct core *core, const hint_array *hints, bool marked) {
  EXTEND(core->group_starts, core->clauses.count);
  for (size_t at = 0; at < hints->count; at++) {
    int64_t id = -(int64_t)hints->items[at];
    if (id > 0 && core_find(core, (uint32_t)id))
      core->group_starts.items[id] = marked ? narrow(at + 1) : 0;
  }
}

/* The set decides which resolvents there are. The hints only help to refute them. */
static enum core_finding check_resolvents(struct core *core, literal pivot,
                                          const hint_array *hints) {
  const word_array *others = clauses_with(core, negate(pivot));
  enum core_finding finding = FOLLOWS;
  mark_groups(core, hints, true);
  for (size_t i = 0; i < others->count && finding == FOLLOWS; i++)
    finding = check_resolvent(core, others->items[i], pivot, hints);
  mark_groups(core, hints, false);
  return finding;
}

enum core_finding core_check(struct core *core, struct literals clause, const hint_array *hints) {
  enum core_finding finding = assume_false(core, clause, 0) ? propagate(core, hints, 0) : FOLLOWS;
  core->pivot = finding == NO_CONFLICT && clause.count ? clause.items[0] : 0;
  if (core->pivot) finding = check_resolvents(core, core->pivot, hints);
  backtrack(core, 0);
  return finding;
}
