/* Finds why a lemma may be added: it is RUP, or RAT on one of its literals. */
#pragma once

#include "prover.h"

/* Marks a clause of the chain as one to resolve with. */
#define RESOLVE (UINT32_C(1) << 31)

struct justifier {
  struct prover prover;
  bool only_needed;      /* RAT may ignore clauses that no later step uses */
  uint64_t effort_limit; /* beyond it, a lemma may fail for lack of trying */
  word_array chain;      /* the hints, as references */
  literal pivot;         /* 0 for RUP */
  word_array resolvent;
  word_array *occurrences; /* references by literal. Made when RAT is first tried */
};

void justifier_close(struct justifier *justifier);

/* Sets `chain` and `pivot`. The lemma must not be alive. `first` is the pivot to begin with. */
bool justify(struct justifier *justifier, struct literals lemma, literal first);
