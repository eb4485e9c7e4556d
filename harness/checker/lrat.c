#include "lrat.h"

#include <inttypes.h>

/* Our id for a clause that the proof never added. The core has no such clause. */
enum { UNKNOWN_ID = INT32_MAX };

struct lrat {
  struct formula *formula;
  struct writer *writer;
  struct core core;
  struct map ids; /* from the proof's ids to ours, which count up and are never used again */
  uint32_t latest_id;
  word_array literals, deleted;
  hint_array hints;
  word_array holders;     /* by literal: the latest written lemma that holds it */
  struct map tautologies; /* by our id */
};

static uint32_t our_id(const struct lrat *lrat, int64_t id) {
  uint32_t ours = id > 0 ? map_get(&lrat->ids, (uint64_t)id) : 0;
  return ours ? ours : UNKNOWN_ID;
}

static void insert(struct lrat *lrat, int64_t id, struct literals clause) {
  lrat->latest_id = narrow((size_t)lrat->latest_id + 1);
  map_set(&lrat->ids, (uint64_t)id, lrat->latest_id);
  core_insert(&lrat->core, lrat->latest_id, clause);
}

static void delete_clauses(struct lrat *lrat, const struct step *step) {
  lrat->deleted.count = 0;
  for (size_t i = 0; i < step->ids.count; i++) {
    uint32_t id = our_id(lrat, step->ids.items[i]);
    if (core_find(&lrat->core, id)) PUSH(lrat->deleted, id);
    free(core_remove(&lrat->core, id));
  }
  if (lrat->writer) write_deletion(lrat->writer, lrat->latest_id, &lrat->deleted);
}

static void translate(struct lrat *lrat, const struct step *step) {
  lrat->literals.count = lrat->hints.count = 0;
  formula_translate(lrat->formula, &step->literals, &lrat->literals);
  core_reserve(&lrat->core, literal_limit(lrat->formula));
  for (size_t i = 0; i < step->ids.count; i++) {
    int32_t id = (int32_t)our_id(lrat, llabs(step->ids.items[i]));
    PUSH(lrat->hints, step->ids.items[i] < 0 ? -id : id);
  }
}

static void explain(const struct lrat *lrat, const struct step *step, enum core_finding finding,
                    struct verdict *verdict) {
  size_t culprit = lrat->core.culprit;
  reject(verdict, ", which does not follow from its hints: ");
  if (finding == HINT_MISSING) {
    bool known = lrat->hints.items[culprit] != UNKNOWN_ID;
    reject(verdict, "clause %" PRId64 " %s", step->ids.items[culprit],
           known ? "has been deleted" : "does not exist");
    return;
  }
  if (finding == HINT_NOT_UNIT) {
    reject(verdict, "clause %" PRId64 " is neither unit nor false when its turn comes",
           step->ids.items[culprit]);
    return;
  }
  reject(verdict, "they give no conflict");
  if (finding == NO_CONFLICT) return;
  reject(verdict, ", and do not show that it is RAT on %" PRId64, step->literals.items[0]);
}

/* A proof may leave out a resolvent that needs no hints, but other checkers want them all. */
static void name_every_resolvent(struct lrat *lrat) {
  struct map named = {0};
  for (size_t i = 0; i < lrat->hints.count; i++)
    if (lrat->hints.items[i] < 0) map_set(&named, (uint64_t)-lrat->hints.items[i], true);
  const word_array *others = &lrat->core.occurrences.items[negate(lrat->core.pivot)];
  for (size_t i = 0; i < others->count; i++)
    if (!map_get(&named, others->items[i])) PUSH(lrat->hints, -(int32_t)others->items[i]);
  map_free(&named);
}

static bool is_tautology(struct lrat *lrat, struct literals lemma) {
  EXTEND(lrat->holders, literal_limit(lrat->formula));
  for (size_t i = 0; i < lemma.count; i++) {
    if (lrat->holders.items[negate(lemma.items[i])] == lrat->latest_id) return true;
    lrat->holders.items[lemma.items[i]] = lrat->latest_id;
  }
  return false;
}

static void drop_tautological_hints(struct lrat *lrat) {
  size_t kept = 0;
  for (size_t i = 0; i < lrat->hints.count; i++) {
    int32_t hint = lrat->hints.items[i];
    if (hint < 0 || !map_get(&lrat->tautologies, (uint64_t)hint)) lrat->hints.items[kept++] = hint;
  }
  lrat->hints.count = kept;
}

/* Tautologies are left out: they never help, and other checkers refuse them. */
static void write_latest(struct lrat *lrat) {
  const struct core_clause *added = core_find(&lrat->core, lrat->latest_id);
  struct literals lemma = {added->literals, added->size};
  if (is_tautology(lrat, lemma)) {
    map_set(&lrat->tautologies, lrat->latest_id, true);
    return;
  }
  drop_tautological_hints(lrat);
  if (lrat->core.pivot) name_every_resolvent(lrat);
  write_lemma(lrat->writer, lrat->latest_id, 0, lemma, &lrat->hints);
}

static bool add_lemma(struct lrat *lrat, const struct reader *reader, struct verdict *verdict) {
  const struct step *step = &reader->step;
  if (core_find(&lrat->core, our_id(lrat, step->id))) {
    reject_step(verdict, reader);
    reject(verdict, " under the id %" PRId64 ", which another clause has", step->id);
    return false;
  }
  translate(lrat, step);
  struct literals lemma = LITERALS(lrat->literals);
  enum core_finding finding = core_check(&lrat->core, lemma, &lrat->hints);
  if (finding != FOLLOWS) {
    reject_step(verdict, reader);
    explain(lrat, step, finding, verdict);
    return false;
  }
  insert(lrat, step->id, lemma);
  if (lrat->writer) write_latest(lrat);
  return true;
}

static void check_steps(struct lrat *lrat, struct reader *reader, struct verdict *verdict) {
  while (read_step(reader)) {
    if (reader->step.deletes) {
      delete_clauses(lrat, &reader->step);
      continue;
    }
    if (!add_lemma(lrat, reader, verdict)) return;
    if (reader->step.literals.count) continue;
    verdict->status = VERIFIED;
    return;
  }
  reject_ending(verdict, reader);
}

void check_lrat(struct formula *formula, struct reader *reader, struct writer *writer,
                struct verdict *verdict) {
  struct lrat lrat = {
      .formula = formula, .writer = writer, .ids.direct_limit = formula->variables.direct_limit};
  core_reserve(&lrat.core, literal_limit(formula));
  for (uint32_t id = 1; id <= formula->clause_count; id++)
    insert(&lrat, id, formula_clause(formula, id));
  check_steps(&lrat, reader, verdict);
  core_free(&lrat.core);
  map_free(&lrat.ids);
  map_free(&lrat.tautologies);
  free(lrat.holders.items);
  free(lrat.literals.items);
  free(lrat.deleted.items);
  free(lrat.hints.items);
}
