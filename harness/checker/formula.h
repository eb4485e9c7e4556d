/* The formula, with its variables numbered from 1 in the order in which they appear. */
#pragma once

#include "map.h"
#include "reader.h"

/* A literal is twice its variable, plus one if it is negative. 0 is no literal. */
typedef uint32_t literal;

static inline literal negate(literal l) { return l ^ 1; }
static inline uint32_t variable(literal l) { return l / 2; }

struct literals {
  const literal *items;
  size_t count;
};

#define LITERALS(array) ((struct literals){(array).items, (array).count})

struct formula {
  uint32_t clause_count;
  word_array literals;
  word_array ends; /* clause `id` lies between ends[id - 1] and ends[id] */
  struct map variables;
  word_array names; /* each variable's number in the files. Proofs may add variables */
};

/* False if the file is not DIMACS. Numbers below `direct_limit` may cost a word each. */
bool formula_read(struct formula *formula, struct file *file, uint64_t direct_limit);
void formula_free(struct formula *formula);

/* Appends our literals for those of a file. */
void formula_translate(struct formula *formula, const number_array *numbers, word_array *literals);

static inline size_t literal_limit(const struct formula *formula) {
  return 2 * formula->names.count;
}

static inline struct literals formula_clause(const struct formula *formula, uint32_t id) {
  const uint32_t *ends = formula->ends.items;
  return (struct literals){formula->literals.items + ends[id - 1], ends[id] - ends[id - 1]};
}
