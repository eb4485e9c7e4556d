/* The LRAT core: a set of clauses, and the test of whether one more may join it.
 * It searches for nothing, and has the last word on every step of every accepted proof. */
#pragma once

#include "formula.h"

/* A hint is the id of a clause that is unit or false. A negative one names a clause to resolve
 * with, and the hints that follow it refute that resolvent. */
typedef ARRAY(int32_t) hint_array;

struct core_clause {
  uint32_t size;
  literal literals[]; /* without repeats */
};

enum core_finding {
  FOLLOWS,
  HINT_MISSING,       /* hint `culprit` names no clause of the set */
  HINT_NOT_UNIT,      /* hint `culprit` is neither unit nor false */
  NO_CONFLICT,        /* the hints run out */
  RESOLVENT_UNPROVED, /* with the clause whose id is `culprit` */
};

struct core {
  ARRAY(struct core_clause *) clauses; /* by id; NULL if not in the set */
  ARRAY(bool) is_true;                 /* by literal */
  word_array trail;
  ARRAY(word_array) occurrences; /* ids by literal, some stale. Empty until RAT is first used */
  word_array group_starts;       /* by id: where the hints for its resolvent begin, or 0 */
  literal pivot;                 /* of the latest check; 0 if RAT was not tried */
  size_t culprit;
};

/* Makes room for all literals below `limit`. */
void core_reserve(struct core *core, size_t limit);
void core_free(struct core *core);

static inline struct core_clause *core_find(const struct core *core, uint32_t id) {
  return id < core->clauses.count ? core->clauses.items[id] : NULL;
}

void core_insert(struct core *core, uint32_t id, struct literals clause);

/* Hands the clause to the caller, who frees it. NULL if there is none. */
struct core_clause *core_remove(struct core *core, uint32_t id);

/* FOLLOWS only if the set stays satisfiable with `clause`, given that it is satisfiable now:
 * the clause is implied by unit propagation (RUP), or is RAT on its first literal. */
enum core_finding core_check(struct core *core, struct literals clause, const hint_array *hints);
