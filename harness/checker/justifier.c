#include "justifier.h"

void justifier_close(struct justifier *justifier) {
  for (size_t l = 0; justifier->occurrences && l < justifier->prover.propagator.trail.literal_limit;
       l++)
    free(justifier->occurrences[l].items);
  free(justifier->occurrences);
  free(justifier->chain.items);
  free(justifier->resolvent.items);
  prover_close(&justifier->prover);
}

static void index_occurrences(struct justifier *justifier) {
  const struct clauses *clauses = justifier->prover.propagator.trail.clauses;
  justifier->occurrences =
      allocate(justifier->prover.propagator.trail.literal_limit, sizeof(word_array));
  for (reference at = FIRST_CLAUSE; at < clauses->end_of_lemmas; at = clause_after(clauses, at)) {
    const struct clause *clause = clause_at(clauses, at);
    for (uint32_t i = 0; i < clause->size; i++)
      PUSH(justifier->occurrences[clause->literals[i]], at);
  }
}

static bool derive_resolvent(struct justifier *justifier, struct literals lemma, reference at) {
  const struct clause *other = clause_at(justifier->prover.propagator.trail.clauses, at);
  if (!other->alive || (justifier->only_needed && !other->needed)) return true;
  word_array *resolvent = &justifier->resolvent;
  resolvent->count = 0;
  for (size_t i = 0; i < lemma.count; i++) PUSH(*resolvent, lemma.items[i]);
  for (uint32_t i = 0; i < other->size; i++)
    if (other->literals[i] != negate(justifier->pivot)) PUSH(*resolvent, other->literals[i]);
  PUSH(justifier->chain, at | RESOLVE);
  return prover_derive(&justifier->prover, LITERALS(*resolvent), &justifier->chain);
}

static bool is_rat(struct justifier *justifier, struct literals lemma, literal pivot) {
  struct trail *trail = &justifier->prover.propagator.trail;
  justifier->pivot = pivot;
  justifier->chain.count = 0;
  /* The resolvent with the unit clause of a fixed literal is the lemma itself, which is not RUP. */
  if (trail->values[pivot] < 0 && trail->positions[variable(pivot)] < justifier->prover.fixed_count)
    return false;
  if (!justifier->occurrences) index_occurrences(justifier);
  const word_array *others = &justifier->occurrences[negate(pivot)];
  trail->effort += others->count;
  for (size_t i = 0; i < others->count; i++) {
    if (trail->effort > justifier->effort_limit) return false;
    if (!derive_resolvent(justifier, lemma, others->items[i])) return false;
  }
  return true;
}

bool justify(struct justifier *justifier, struct literals lemma, literal first) {
  justifier->pivot = 0;
  justifier->chain.count = 0;
  if (prover_derive(&justifier->prover, lemma, &justifier->chain)) return true;
  if (first && is_rat(justifier, lemma, first)) return true;
  for (size_t i = 0; i < lemma.count; i++)
    if (lemma.items[i] != first && is_rat(justifier, lemma, lemma.items[i])) return true;
  return false;
}
