#include "timeline.h"

#include <string.h>

static void note(struct timeline *timeline, enum event_kind kind, reference at, uint32_t detail) {
  struct event event = {at, detail, kind};
  PUSH(timeline->events, event);
  if (kind == DELETION) return;
  timeline->latest_id = narrow((size_t)timeline->latest_id + 1);
  clause_at(timeline->clauses, at)->id = timeline->latest_id;
}

static reference derive(struct timeline *timeline, struct literals literals, reference source) {
  reference at = clauses_append(timeline->clauses, literals);
  note(timeline, DERIVED, at, source);
  return at;
}

/* Each literal that becomes fixed gets a unit clause, which no step can delete. */
static void add(struct timeline *timeline, reference at) {
  struct prover *prover = &timeline->justifier.prover;
  uint32_t fixed_before = prover->fixed_count;
  reference conflict = prover_add_and_propagate(prover, at);
  for (uint32_t i = fixed_before; i < prover->fixed_count; i++) {
    const literal *unit = &prover->propagator.trail.literals[i];
    reference *reason = &prover->propagator.trail.reasons[variable(*unit)];
    *reason = derive(timeline, (struct literals){unit, 1}, *reason);
  }
  if (conflict) timeline->empty_clause = derive(timeline, (struct literals){0}, conflict);
}

static void delete_clause(struct timeline *timeline, reference at) {
  if (!at || !clause_at(timeline->clauses, at)->alive) return;
  prover_remove(&timeline->justifier.prover, at);
  note(timeline, DELETION, at, 0);
}

static bool subsumes(bool *marks, const struct clause *small, const struct clause *large) {
  if (small->size > large->size) return false;
  if (!memcmp(small->literals, large->literals, small->size * sizeof(literal))) return true;
  for (uint32_t i = 0; i < large->size; i++) marks[large->literals[i]] = true;
  uint32_t shared = 0;
  while (shared < small->size && marks[small->literals[shared]]) shared++;
  for (uint32_t i = 0; i < large->size; i++) marks[large->literals[i]] = false;
  return shared == small->size;
}

/* A tree search need not delete the lemmas of a finished subtree: the lemma of its root subsumes
 * them, and if that one stays, nothing is lost when we delete them. */
static void delete_subsumed(struct timeline *timeline, reference at) {
  const struct clause *lemma = clause_at(timeline->clauses, at);
  for (; !lemma->doomed && timeline->recent.count; timeline->recent.count--) {
    const struct clause *earlier = clause_at(timeline->clauses, LAST(timeline->recent));
    if (earlier->alive && !subsumes(timeline->marks, lemma, earlier)) break;
    delete_clause(timeline, LAST(timeline->recent));
  }
  PUSH(timeline->recent, at);
}

void timeline_play(struct timeline *timeline, struct proof_step step) {
  if (step.deletes) {
    delete_clause(timeline, step.clause);
    return;
  }
  const struct clause *lemma = clause_at(timeline->clauses, step.clause);
  note(timeline, LEMMA, step.clause, lemma->size ? lemma->literals[0] : 0);
  add(timeline, step.clause);
  if (!timeline->empty_clause) delete_subsumed(timeline, step.clause);
}

struct timeline timeline_open(struct clauses *clauses, size_t literal_limit) {
  struct timeline timeline = {
      .clauses = clauses,
      .justifier = {.prover = prover_open(clauses, literal_limit), .effort_limit = UINT64_MAX},
      .marks = allocate(literal_limit, sizeof(bool)),
  };
  for (reference at = FIRST_CLAUSE; at < clauses->first_lemma; at = clause_after(clauses, at))
    clause_at(clauses, at)->id = ++timeline.latest_id;
  for (reference at = FIRST_CLAUSE; at < clauses->first_lemma; at = clause_after(clauses, at))
    if (!timeline.empty_clause) add(&timeline, at);
  return timeline;
}

void timeline_close(struct timeline *timeline) {
  justifier_close(&timeline->justifier);
  free(timeline->events.items);
  free(timeline->recent.items);
  free(timeline->marks);
}
