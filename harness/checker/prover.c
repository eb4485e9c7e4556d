#include "prover.h"

struct prover prover_open(struct clauses *clauses, size_t literal_limit) {
  return (struct prover){
      .trail = trail_open(clauses, literal_limit),
      .in_lemma = allocate(literal_limit, sizeof(bool)),
      .seen = allocate(literal_limit / 2, sizeof(bool)),
  };
}

void prover_close(struct prover *prover) {
  trail_close(&prover->trail);
  free(prover->levels.items);
  free(prover->waiting.items);
  free(prover->parked.items);
  free(prover->in_lemma);
  free(prover->seen);
}

static inline struct clause *find(const struct prover *prover, reference at) {
  return clause_at(prover->trail.clauses, at);
}

static inline uint32_t position(const struct prover *prover, literal l) {
  return prover->trail.positions[variable(l)];
}

static inline int fixed_value(const struct prover *prover, literal l) {
  return position(prover, l) < prover->fixed_count ? prover->trail.values[l] : 0;
}

static void open_level(struct prover *prover) {
  const struct trail *trail = &prover->trail;
  struct level level = {.start = trail->count,
                        .propagated = {trail->propagated[NEEDED], trail->propagated[SPARE]},
                        .parked_count = prover->parked.count};
  PUSH(prover->levels, level);
}

static void keep_levels(struct prover *prover, size_t count) {
  if (count >= prover->levels.count) return;
  const struct level *first = &prover->levels.items[count];
  trail_truncate(&prover->trail, first->start);
  for (int tier = 0; tier < TIERS; tier++) prover->trail.propagated[tier] = first->propagated[tier];
  for (size_t i = first->parked_count; i < prover->parked.count; i++)
    PUSH(prover->waiting, prover->parked.items[i]);
  prover->parked.count = first->parked_count;
  prover->levels.count = count;
}

static inline void swap(literal *literals, uint32_t i, uint32_t j) {
  literal l = literals[i];
  literals[i] = literals[j];
  literals[j] = l;
}

/* Moves up to two literals to the front that are neither false nor about to be. Counts them. */
static uint32_t choose_watches(struct prover *prover, struct clause *clause) {
  uint32_t found = 0;
  for (uint32_t i = clause->size; found < 2 && i > found;) {
    literal l = clause->literals[i - 1];
    if (prover->trail.values[l] < 0 || prover->in_lemma[l])
      i--;
    else
      swap(clause->literals, found++, i - 1);
  }
  prover->trail.effort += clause->size;
  return found;
}

/* For a clause whose first literal is fixed and true. Its second watch is the literal that is the
 * first to be freed when the trail shrinks. */
static void watch_satisfied(struct prover *prover, reference at) {
  struct clause *clause = find(prover, at);
  if (clause->size < 2) return;
  literal *literals = clause->literals;
  for (uint32_t i = 2; i < clause->size && prover->trail.values[literals[1]] < 0; i++)
    if (prover->trail.values[literals[i]] >= 0 ||
        position(prover, literals[i]) > position(prover, literals[1]))
      swap(literals, 1, i);
  trail_watch(&prover->trail, at);
}

/* Leaves waiting only the clauses that will be unit or false, or true by a single literal. */
static void watch_waiting(struct prover *prover) {
  size_t kept = 0;
  for (size_t i = 0; i < prover->waiting.count; i++) {
    reference at = prover->waiting.items[i];
    struct clause *clause = find(prover, at);
    if (!clause->alive || clause->size < 2) continue;
    uint32_t found = choose_watches(prover, clause);
    if (found == 2)
      trail_watch(&prover->trail, at);
    else if (found && fixed_value(prover, clause->literals[0]) > 0)
      watch_satisfied(prover, at);
    else
      prover->waiting.items[kept++] = at;
  }
  prover->waiting.count = kept;
}

void prover_add(struct prover *prover, reference at) {
  find(prover, at)->alive = true;
  PUSH(prover->waiting, at);
}

reference prover_add_and_propagate(struct prover *prover, reference at) {
  const struct clause *clause = find(prover, at);
  literal unit = 0;
  for (uint32_t i = clause->size; i--;) {
    int value = fixed_value(prover, clause->literals[i]);
    if (value < 0) continue;
    if (value > 0 || unit) {
      prover_add(prover, at);
      return 0;
    }
    unit = clause->literals[i];
  }
  keep_levels(prover, 0);
  watch_waiting(prover);
  prover_add(prover, at);
  if (!unit) return at;
  trail_assign(&prover->trail, unit, at);
  reference conflict = trail_propagate(&prover->trail);
  prover->fixed_count = prover->trail.count;
  return conflict;
}

void prover_remove(struct prover *prover, reference at) {
  struct clause *clause = find(prover, at);
  clause->alive = false;
  trail_unwatch(&prover->trail, clause);
  /* The literal that a clause propagates is one of its first two. */
  for (uint32_t i = 0; prover->levels.count && i < 2 && i < clause->size; i++) {
    literal l = clause->literals[i];
    if (prover->trail.values[l] <= 0 || prover->trail.reasons[variable(l)] != at) continue;
    size_t count = prover->levels.count;
    while (count > 1 && prover->levels.items[count - 1].start > position(prover, l)) count--;
    keep_levels(prover, count - 1);
  }
}

void prover_forget_removed(struct prover *prover) {
  keep_levels(prover, 0);
  watch_waiting(prover);
  trail_sweep(&prover->trail);
}

void prover_unfix_last(struct prover *prover) {
  keep_levels(prover, 0);
  trail_truncate(&prover->trail, --prover->fixed_count);
}

void prover_mark_needed(struct prover *prover, reference at) {
  struct clause *clause = find(prover, at);
  clause->needed = true;
  if (clause->watched) PUSH(prover->waiting, at);
  trail_unwatch(&prover->trail, clause);
}

/* How many levels assume nothing but that literals of the lemma are false. */
static size_t shared_levels(const struct prover *prover) {
  for (size_t count = 0; count < prover->levels.count; count++) {
    const struct level *level = &prover->levels.items[count];
    for (uint32_t i = 0; i < level->assumption_count; i++)
      if (!prover->in_lemma[negate(prover->trail.literals[level->start + i])]) return count;
  }
  return prover->levels.count;
}

/* If some literals are true already, returns the reason of the earliest, which is a conflict. */
static reference assume_false(struct prover *prover, struct literals lemma) {
  struct trail *trail = &prover->trail;
  literal earliest = 0;
  bool any_free = false;
  for (size_t i = 0; i < lemma.count; i++) {
    literal l = lemma.items[i];
    any_free |= !trail->values[l];
    if (trail->values[l] > 0 && (!earliest || position(prover, l) < position(prover, earliest)))
      earliest = l;
  }
  if (earliest) return trail->reasons[variable(earliest)];
  if (!any_free) return 0;
  open_level(prover);
  for (size_t i = 0; i < lemma.count; i++)
    if (!trail->values[lemma.items[i]]) trail_assign(trail, negate(lemma.items[i]), 0);
  LAST(prover->levels).assumption_count = trail->count - LAST(prover->levels).start;
  return 0;
}

static int newest_first(const void *a, const void *b) {
  reference first = *(const reference *)a, second = *(const reference *)b;
  return (first < second) - (first > second);
}

/* Gives each waiting unit a level of its own, so that little is lost when its clause goes. The
 * oldest come first, since they are the last to go. */
static reference propagate(struct prover *prover) {
  struct trail *trail = &prover->trail;
  word_array *waiting = &prover->waiting;
  if (waiting->count > 2)
    qsort(waiting->items, waiting->count, sizeof(reference), newest_first);
  else if (waiting->count == 2 && waiting->items[0] < waiting->items[1])
    swap(waiting->items, 0, 1);
  for (; waiting->count; waiting->count--) {
    reference conflict = trail_propagate_needed(trail);
    if (conflict) return conflict;
    reference at = LAST(*waiting);
    struct clause *clause = find(prover, at);
    if (!choose_watches(prover, clause)) return at;
    if (!trail->values[clause->literals[0]]) {
      open_level(prover);
      trail_assign(trail, clause->literals[0], at);
    }
    PUSH(prover->parked, at);
  }
  return trail_propagate(trail);
}

/* Appends the reasons that the conflict rests on, in the order of the trail, and then itself. */
static void trace(struct prover *prover, reference conflict, word_array *chain) {
  const struct trail *trail = &prover->trail;
  size_t start = chain->count, fixed_start = start + trail->count - prover->fixed_count + 1;
  RESERVE(*chain, start + trail->count + 1);
  /* Units of fixed literals gather behind the others, and all is reversed in the end. */
  uint32_t *items = chain->items;
  size_t count = start, fixed_end = fixed_start;
  uint32_t open = 0, at = trail->count;
  literal implied = 0;
  for (reference reason = conflict;; open--) {
    items[count++] = reason;
    const struct clause *clause = find(prover, reason);
    for (uint32_t i = 0; i < clause->size; i++) {
      literal l = clause->literals[i];
      if (prover->in_lemma[l] || prover->seen[variable(l)] || l == implied) continue;
      prover->seen[variable(l)] = true;
      if (position(prover, l) < prover->fixed_count)
        items[fixed_end++] = variable(l);
      else
        open++;
    }
    if (!open) break;
    do implied = trail->literals[--at];
    while (!prover->seen[variable(implied)]);
    prover->seen[variable(implied)] = false;
    reason = trail->reasons[variable(implied)];
  }
  for (size_t i = fixed_start; i < fixed_end; i++) {
    prover->seen[items[i]] = false;
    items[count++] = trail->reasons[items[i]];
  }
  for (size_t i = 0; i < (count - start) / 2; i++)
    swap(items + start, (uint32_t)i, (uint32_t)(count - start - 1 - i));
  chain->count = count;
}

bool prover_derive(struct prover *prover, struct literals lemma, word_array *chain) {
  bool tautology = false;
  for (size_t i = 0; i < lemma.count; i++) {
    prover->in_lemma[lemma.items[i]] = true;
    tautology |= prover->in_lemma[negate(lemma.items[i])];
  }
  prover->trail.effort += lemma.count + prover->levels.count;
  reference conflict = 0;
  if (!tautology) {
    keep_levels(prover, shared_levels(prover));
    watch_waiting(prover);
    conflict = assume_false(prover, lemma);
    if (!conflict) conflict = propagate(prover);
    if (conflict) trace(prover, conflict, chain);
  }
  for (size_t i = 0; i < lemma.count; i++) prover->in_lemma[lemma.items[i]] = false;
  return tautology || conflict;
}
