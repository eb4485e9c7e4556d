#include "formula.h"

void formula_translate(struct formula *formula, const number_array *numbers, word_array *literals) {
  RESERVE(*literals, literals->count + numbers->count + 1);
  for (size_t i = 0; i < numbers->count; i++) {
    int64_t number = numbers->items[i];
    uint32_t name = (uint32_t)llabs(number);
    uint32_t index = map_get(&formula->variables, name);
    if (!index) {
      index = narrow(formula->names.count);
      map_set(&formula->variables, name, index);
      PUSH(formula->names, name);
    }
    literals->items[literals->count++] = 2 * index + (number < 0);
  }
}

bool formula_read(struct formula *formula, struct file *file, uint64_t direct_limit) {
  *formula = (struct formula){.variables.direct_limit = direct_limit};
  PUSH(formula->names, 0);
  PUSH(formula->ends, 0);
  struct reader reader = reader_open(file, TEXT_DRAT);
  bool clean = read_header(&reader, "p cnf");
  while (clean && read_step(&reader)) {
    clean = !reader.step.deletes;
    formula_translate(formula, &reader.step.literals, &formula->literals);
    PUSH(formula->ends, narrow(formula->literals.count));
  }
  formula->clause_count = narrow(formula->ends.count - 1);
  clean = clean && !reader.fault && !file->error;
  reader_close(&reader);
  return clean;
}

void formula_free(struct formula *formula) {
  free(formula->literals.items);
  free(formula->ends.items);
  free(formula->names.items);
  map_free(&formula->variables);
}
