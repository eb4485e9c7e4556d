#include "clauses.h"

#include <string.h>

struct loader {
  struct clauses clauses;
  word_array literals; /* of the step at hand */
  word_array stamps;   /* by literal: equal to `stamp` if it is among them */
  uint32_t stamp;
  word_array buckets; /* finds a clause by its literals. Filled only when a step deletes */
  size_t indexed_count;
  reference indexed_end;
};

reference clauses_append(struct clauses *clauses, struct literals literals) {
  if (literals.count >= 1 << 28) exit(OUT_OF_MEMORY);
  reference at = (reference)clauses->block.count;
  clauses->block.count = narrow(at + HEADER_WORDS + literals.count);
  RESERVE(clauses->block, clauses->block.count);
  struct clause *clause = clause_at(clauses, at);
  *clause = (struct clause){.size = (uint32_t)literals.count};
  if (literals.count) memcpy(clause->literals, literals.items, literals.count * sizeof(literal));
  return at;
}

static void drop_repeats(struct loader *loader, const struct formula *formula) {
  EXTEND(loader->stamps, literal_limit(formula));
  uint32_t stamp = loader->stamp = narrow((size_t)loader->stamp + 1);
  size_t kept = 0;
  for (size_t i = 0; i < loader->literals.count; i++) {
    literal l = loader->literals.items[i];
    if (loader->stamps.items[l] == stamp) continue;
    loader->stamps.items[l] = stamp;
    loader->literals.items[kept++] = l;
  }
  loader->literals.count = kept;
}

static reference *bucket(const struct loader *loader, struct literals literals) {
  uint64_t sum = 0;
  for (size_t i = 0; i < literals.count; i++) sum += scramble(literals.items[i]);
  return &loader->buckets.items[sum & (loader->buckets.count - 1)];
}

static void link_clause(struct loader *loader, reference at) {
  struct clause *clause = clause_at(&loader->clauses, at);
  reference *first = bucket(loader, literals_of(clause));
  clause->next = *first;
  *first = at;
}

static void add_buckets(struct loader *loader) {
  word_array old = loader->buckets;
  loader->buckets = (word_array){.count = old.count ? 4 * old.count : 64};
  loader->buckets.items = allocate(loader->buckets.count, sizeof(reference));
  for (size_t i = 0; i < old.count; i++) {
    for (reference at = old.items[i], next; at; at = next) {
      next = clause_at(&loader->clauses, at)->next;
      link_clause(loader, at);
    }
  }
  free(old.items);
}

static void update_index(struct loader *loader) {
  if (!loader->buckets.count) add_buckets(loader);
  while (loader->indexed_end < loader->clauses.block.count) {
    if (2 * ++loader->indexed_count > loader->buckets.count) add_buckets(loader);
    link_clause(loader, loader->indexed_end);
    loader->indexed_end = clause_after(&loader->clauses, loader->indexed_end);
  }
}

static bool matches_step(const struct loader *loader, const struct clause *clause) {
  if (clause->size != loader->literals.count) return false;
  for (uint32_t i = 0; i < clause->size; i++)
    if (loader->stamps.items[clause->literals[i]] != loader->stamp) return false;
  return true;
}

/* Finds one copy of the step's clause that no earlier step deletes. */
static reference claim_for_deletion(struct loader *loader) {
  update_index(loader);
  for (reference *link = bucket(loader, LITERALS(loader->literals)); *link;) {
    reference at = *link;
    struct clause *clause = clause_at(&loader->clauses, at);
    if (matches_step(loader, clause)) {
      *link = clause->next;
      clause->doomed = true;
      loader->indexed_count--;
      return at;
    }
    link = &clause->next;
  }
  return 0;
}

struct clauses clauses_load(struct formula *formula, struct reader *reader) {
  struct loader loader = {.indexed_end = FIRST_CLAUSE};
  struct clauses *clauses = &loader.clauses;
  EXTEND(clauses->block, FIRST_CLAUSE);
  for (uint32_t id = 1; id <= formula->clause_count; id++) {
    struct literals given = formula_clause(formula, id);
    loader.literals.count = 0;
    for (size_t i = 0; i < given.count; i++) PUSH(loader.literals, given.items[i]);
    drop_repeats(&loader, formula);
    clauses_append(clauses, LITERALS(loader.literals));
  }
  clauses->first_lemma = (reference)clauses->block.count;
  while (!clauses->ends_with_empty_clause && read_step(reader)) {
    loader.literals.count = 0;
    formula_translate(formula, &reader->step.literals, &loader.literals);
    drop_repeats(&loader, formula);
    struct proof_step step = {.deletes = reader->step.deletes};
    step.clause = step.deletes ? claim_for_deletion(&loader)
                               : clauses_append(clauses, LITERALS(loader.literals));
    PUSH(clauses->steps, step);
    clauses->ends_with_empty_clause = !step.deletes && !loader.literals.count;
  }
  clauses->end_of_lemmas = (reference)clauses->block.count;
  free(loader.literals.items);
  free(loader.stamps.items);
  free(loader.buckets.items);
  return loader.clauses;
}

void clauses_free(struct clauses *clauses) {
  free(clauses->block.items);
  free(clauses->steps.items);
}
