#include "ledger.h"

struct ledger ledger_open(const struct formula *formula, uint32_t empty_id) {
  if (empty_id <= formula->clause_count) abort();
  struct ledger ledger = {.formula = formula};
  core_reserve(&ledger.core, literal_limit(formula));
  ledger_enter(&ledger, empty_id, (struct literals){0});
  return ledger;
}

void ledger_enter(struct ledger *ledger, uint32_t id, struct literals lemma) {
  if (!id || core_find(&ledger->core, id)) return;
  bool given = id <= ledger->formula->clause_count;
  core_insert(&ledger->core, id, given ? formula_clause(ledger->formula, id) : lemma);
  ledger->unsettled += !given;
}

static void move_to_front(struct core_clause *clause, literal pivot) {
  for (uint32_t i = 0; i < clause->size; i++) {
    if (clause->literals[i] != pivot) continue;
    clause->literals[i] = clause->literals[0];
    clause->literals[0] = pivot;
    return;
  }
}

bool ledger_settle(struct ledger *ledger, uint32_t id, literal pivot, const hint_array *hints) {
  if (id <= ledger->formula->clause_count) return false;
  struct core_clause *lemma = core_remove(&ledger->core, id);
  if (!lemma) return false;
  move_to_front(lemma, pivot);
  struct literals literals = {lemma->literals, lemma->size};
  bool follows = core_check(&ledger->core, literals, hints) == FOLLOWS;
  free(lemma);
  /* A lemma that fails stays in the count for good. */
  ledger->unsettled -= follows;
  return follows;
}
