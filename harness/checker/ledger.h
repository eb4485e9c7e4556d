/* Lets the core judge a proof from its end to its beginning, so that no hints are stored.
 *
 * The ledger is a set of clauses that is unsatisfiable at all times. It starts as the empty clause.
 * Any clause may enter. One leaves only if the core finds that it follows from the others. Once
 * nothing but clauses of the formula are left, the formula is unsatisfiable, whatever the caller
 * did. */
#pragma once

#include "core.h"

struct ledger {
  const struct formula *formula;
  struct core core;
  size_t unsettled; /* how many clauses are not the formula's */
};

/* `empty_id` must be larger than the formula's ids. */
struct ledger ledger_open(const struct formula *formula, uint32_t empty_id);

/* For an id of the formula, `lemma` is ignored and the formula's own clause enters. */
void ledger_enter(struct ledger *ledger, uint32_t id, struct literals lemma);

/* Takes lemma `id` out, if the hints justify it. `pivot` matters only to RAT. */
bool ledger_settle(struct ledger *ledger, uint32_t id, literal pivot, const hint_array *hints);

static inline bool ledger_refutes_formula(const struct ledger *ledger) {
  return !ledger->unsettled;
}
