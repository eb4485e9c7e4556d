#include "prover.h"

struct prover prover_open(struct clauses *clauses, size_t literal_limit) {
  return (struct prover){
      .propagator = propagator_open(clauses, literal_limit),
      .in_lemma = allocate(literal_limit, sizeof(bool)),
      .causes = allocate(literal_limit / 2 / 64 + 1, sizeof(uint64_t)),
  };
}

void prover_close(struct prover *prover) {
  propagator_close(&prover->propagator);
  free(prover->levels.items);
  free(prover->waiting.items);
  free(prover->parked.items);
  free(prover->in_lemma);
  free(prover->causes);
  free(prover->reasons.items);
}

static inline struct clause *find(const struct prover *prover, reference at) {
  return clause_at(prover->propagator.trail.clauses, at);
}

static inline uint32_t position(const struct prover *prover, literal l) {
  return prover->propagator.trail.positions[variable(l)];
}

static inline int fixed_value(const struct prover *prover, literal l) {
  return position(prover, l) < prover->fixed_count ? prover->propagator.trail.values[l] : 0;
}

static void open_level(struct prover *prover) {
  const struct trail *trail = &prover->propagator.trail;
  struct level level = {.start = trail->count,
                        .propagated = {trail->propagated[NEEDED], trail->propagated[SPARE]},
                        .parked_count = prover->parked.count};
  PUSH(prover->levels, level);
}

static void keep_levels(struct prover *prover, size_t count) {
  if (count >= prover->levels.count) return;
  const struct level *first = &prover->levels.items[count];
  propagator_truncate(&prover->propagator, first->start);
  for (int tier = 0; tier < TIERS; tier++)
    prover->propagator.trail.propagated[tier] = first->propagated[tier];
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
    if (prover->propagator.trail.values[l] < 0 || prover->in_lemma[l])
      i--;
    else
      swap(clause->literals, found++, i - 1);
  }
  prover->propagator.trail.effort += clause->size;
  return found;
}

/* For a clause whose first literal is fixed and true. Its second watch is the literal that is the
 * first to be freed when the trail shrinks. */
static void watch_satisfied(struct prover *prover, reference at) {
  struct clause *clause = find(prover, at);
  if (clause->size < 2) return;
  literal *literals = clause->literals;
  for (uint32_t i = 2; i < clause->size && prover->propagator.trail.values[literals[1]] < 0; i++)
    if (prover->propagator.trail.values[literals[i]] >= 0 ||
        position(prover, literals[i]) > position(prover, literals[1]))
      swap(literals, 1, i);
  propagator_watch(&prover->propagator, at);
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
      propagator_watch(&prover->propagator, at);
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
  trail_assign(&prover->propagator.trail, unit, at);
  reference conflict = propagate(&prover->propagator, SPARE);
  prover->fixed_count = prover->propagator.trail.count;
  return conflict;
}

void prover_remove(struct prover *prover, reference at) {
  struct clause *clause = find(prover, at);
  clause->alive = false;
  propagator_unwatch(&prover->propagator, clause);
  for (uint32_t i = 0; prover->levels.count && i < clause->size; i++) {
    literal l = clause->literals[i];
    if (prover->propagator.trail.values[l] <= 0 ||
        prover->propagator.trail.reasons[variable(l)] != at)
      continue;
    size_t count = prover->levels.count;
    while (count > 1 && prover->levels.items[count - 1].start > position(prover, l)) count--;
    keep_levels(prover, count - 1);
  }
}

void prover_forget_removed(struct prover *prover) {
  keep_levels(prover, 0);
  watch_waiting(prover);
  propagator_forget_unwatched(&prover->propagator);
}

void prover_unfix_last(struct prover *prover) {
  keep_levels(prover, 0);
  propagator_truncate(&prover->propagator, --prover->fixed_count);
}

void prover_mark_needed(struct prover *prover, reference at) {
  struct clause *clause = find(prover, at);
  if (clause->watched) PUSH(prover->waiting, at);
  propagator_unwatch(&prover->propagator, clause);
  clause->needed = true;
}

/* How many levels assume nothing but that literals of the lemma are false. */
static size_t shared_levels(const struct prover *prover) {
  for (size_t count = 0; count < prover->levels.count; count++) {
    const struct level *level = &prover->levels.items[count];
    for (uint32_t i = 0; i < level->assumption_count; i++)
      if (!prover->in_lemma[negate(prover->propagator.trail.literals[level->start + i])])
        return count;
  }
  return prover->levels.count;
}

/* If some literals are true already, returns the reason of the earliest, which is a conflict. */
static reference assume_false(struct prover *prover, struct literals lemma) {
  struct trail *trail = &prover->propagator.trail;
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
static reference find_conflict(struct prover *prover) {
  struct trail *trail = &prover->propagator.trail;
  word_array *waiting = &prover->waiting;
  if (waiting->count > 2)
    qsort(waiting->items, waiting->count, sizeof(reference), newest_first);
  else if (waiting->count == 2 && waiting->items[0] < waiting->items[1])
    swap(waiting->items, 0, 1);
  for (; waiting->count; waiting->count--) {
    reference conflict = propagate(&prover->propagator, NEEDED);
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
  return propagate(&prover->propagator, SPARE);
}

/* Marks the positions of a clause's literals, but for those that the lemma assumes. The unit
 * clauses of fixed ones go straight into the chain. */
static inline void mark_causes(struct prover *prover, reference at, word_array *chain) {
  const struct trail *trail = &prover->propagator.trail;
  const struct clause *clause = find(prover, at);
  for (uint32_t i = 0, size = clause->size; i < size; i++) {
    literal l = clause->literals[i];
    uint32_t place = position(prover, l);
    uint64_t *word = &prover->causes[place / 64];
    uint64_t bit = (uint64_t)!prover->in_lemma[l] << place % 64;
    if (place < prover->fixed_count && bit & ~*word) PUSH(*chain, trail->reasons[variable(l)]);
    *word |= bit;
  }
}

/* Appends the reasons that the conflict rests on, in an order that propagates, and then itself. */
static void trace(struct prover *prover, reference conflict, word_array *chain) {
  const struct trail *trail = &prover->propagator.trail;
  uint64_t *causes = prover->causes;
  size_t start = chain->count;
  word_array *reasons = &prover->reasons;
  PUSH(*reasons, conflict);
  mark_causes(prover, conflict, chain);
  for (uint32_t word = trail->count / 64 + 1; word-- > prover->fixed_count / 64;) {
    while (causes[word]) {
      uint32_t last = 64 * word + 63 - (uint32_t)__builtin_clzll(causes[word]);
      if (last < prover->fixed_count) break;
      PUSH(*reasons, trail->reasons[variable(trail->literals[last])]);
      mark_causes(prover, LAST(*reasons), chain);
      causes[word] &= ~(UINT64_C(1) << last % 64);
    }
  }
  for (size_t i = start; i < chain->count; i++)
    causes[position(prover, find(prover, chain->items[i])->literals[0]) / 64] = 0;
  while (reasons->count) PUSH(*chain, reasons->items[--reasons->count]);
}

bool prover_derive(struct prover *prover, struct literals lemma, word_array *chain) {
  bool tautology = false;
  for (size_t i = 0; i < lemma.count; i++) {
    prover->in_lemma[lemma.items[i]] = true;
    tautology |= prover->in_lemma[negate(lemma.items[i])];
  }
  prover->propagator.trail.effort += lemma.count + prover->levels.count;
  reference conflict = 0;
  if (!tautology) {
    keep_levels(prover, shared_levels(prover));
    watch_waiting(prover);
    conflict = assume_false(prover, lemma);
    if (!conflict) conflict = find_conflict(prover);
    if (conflict) trace(prover, conflict, chain);
  }
  for (size_t i = 0; i < lemma.count; i++) prover->in_lemma[lemma.items[i]] = false;
  return tautology || conflict;
}
