#include "backward.h"

#include "ledger.h"

struct walk {
  struct clauses *clauses;
  struct justifier *justifier;
  struct writer *writer;
  struct ledger ledger;
  hint_array hints;
  word_array last_uses; /* ids that no later step needs */
};

/* A derived clause is its source without the literals that are fixed and false. */
static void justify_derived(struct justifier *justifier, const struct clause *source,
                            reference at) {
  const struct trail *trail = &justifier->prover.propagator.trail;
  justifier->pivot = 0;
  justifier->chain.count = 0;
  for (uint32_t i = 0; i < source->size; i++)
    if (trail->values[source->literals[i]] < 0)
      PUSH(justifier->chain, trail->reasons[variable(source->literals[i])]);
  PUSH(justifier->chain, at);
}

static void turn_chain_into_hints(struct walk *walk) {
  const word_array *chain = &walk->justifier->chain;
  RESERVE(walk->hints, chain->count);
  walk->hints.count = chain->count;
  walk->last_uses.count = 0;
  for (size_t i = 0; i < chain->count; i++) {
    reference at = chain->items[i] & ~RESOLVE;
    const struct clause *clause = clause_at(walk->clauses, at);
    walk->hints.items[i] = chain->items[i] & RESOLVE ? -(int32_t)clause->id : (int32_t)clause->id;
    if (clause->needed) continue;
    prover_mark_needed(&walk->justifier->prover, at);
    ledger_enter(&walk->ledger, clause->id, literals_of(clause));
    PUSH(walk->last_uses, clause->id);
  }
}

static bool settle(struct walk *walk, const struct clause *lemma) {
  literal pivot = walk->justifier->pivot;
  turn_chain_into_hints(walk);
  if (walk->writer) {
    if (lemma->size) write_deletion(walk->writer, lemma->id, &walk->last_uses);
    write_lemma(walk->writer, lemma->id, pivot, literals_of(lemma), &walk->hints);
  }
  return ledger_settle(&walk->ledger, lemma->id, pivot, &walk->hints);
}

static bool undo(struct walk *walk, struct event event) {
  struct justifier *justifier = walk->justifier;
  const struct clause *clause = clause_at(walk->clauses, event.clause);
  if (event.kind == DELETION) {
    prover_add(&justifier->prover, event.clause);
    return true;
  }
  if (event.kind == LEMMA) {
    prover_remove(&justifier->prover, event.clause);
    if (!clause->needed) return true;
    return justify(justifier, literals_of(clause), event.detail) && settle(walk, clause);
  }
  if (clause->size) prover_unfix_last(&justifier->prover);
  if (!clause->needed) return true;
  justify_derived(justifier, clause_at(walk->clauses, event.detail), event.detail);
  return settle(walk, clause);
}

/* RAT has ignored these clauses, so another checker must not see them. */
static void delete_unused_formula(struct walk *walk) {
  uint32_t count = walk->ledger.formula->clause_count;
  walk->last_uses.count = 0;
  for (uint32_t id = 1; id <= count; id++)
    if (!core_find(&walk->ledger.core, id)) PUSH(walk->last_uses, id);
  write_deletion(walk->writer, count, &walk->last_uses);
}

bool check_backward(struct timeline *timeline, const struct formula *formula, struct writer *writer,
                    reference *failed) {
  struct clause *empty_clause = clause_at(timeline->clauses, timeline->empty_clause);
  struct walk walk = {.clauses = timeline->clauses,
                      .justifier = &timeline->justifier,
                      .writer = writer,
                      .ledger = ledger_open(formula, empty_clause->id)};
  empty_clause->needed = true;
  prover_forget_removed(&timeline->justifier.prover);
  timeline->justifier.only_needed = true;
  size_t left = timeline->events.count;
  while (left && undo(&walk, timeline->events.items[left - 1])) left--;
  *failed = left ? timeline->events.items[left - 1].clause : 0;
  bool refuted = ledger_refutes_formula(&walk.ledger);
  if (refuted && writer) delete_unused_formula(&walk);
  core_free(&walk.ledger.core);
  free(walk.hints.items);
  free(walk.last_uses.items);
  return refuted;
}
