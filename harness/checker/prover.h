/* Finds the clauses from which a lemma follows by unit propagation, as clauses come and go.
 *
 * The trail begins with the fixed literals, each of which has a unit clause as its reason. Levels
 * lie above them, and are kept from one lemma to the next as far as they still hold. */
#pragma once

#include "propagator.h"

/* A batch of assumptions or the unit of one waiting clause, and all that it propagates. */
struct level {
  uint32_t start, assumption_count;
  uint32_t propagated[TIERS]; /* before it was opened, like `parked_count` */
  size_t parked_count;
};

struct prover {
  struct propagator propagator;
  uint32_t fixed_count;
  ARRAY(struct level) levels;
  /* A live clause is watched, or is in one of these, or is a unit. */
  word_array waiting; /* has yet to be looked at */
  word_array parked;  /* true, with nothing else to watch until a level closes */
  bool *in_lemma;     /* by literal */
  uint64_t *causes;   /* a bit for each position on the trail, while a conflict is traced */
  word_array reasons; /* of those positions, the latest first */
};

struct prover prover_open(struct clauses *clauses, size_t literal_limit);
void prover_close(struct prover *prover);

/* For a clause that propagates nothing under the fixed literals. */
void prover_add(struct prover *prover, reference at);

/* For any clause. Returns a clause that is now false, or 0. What propagates becomes fixed, and the
 * caller replaces its reasons with unit clauses. */
reference prover_add_and_propagate(struct prover *prover, reference at);

void prover_remove(struct prover *prover, reference at);

/* Must come between the removal of a clause and its return. */
void prover_forget_removed(struct prover *prover);

void prover_unfix_last(struct prover *prover);
void prover_mark_needed(struct prover *prover, reference at);

/* Whether assuming `lemma` false gives a conflict. If so, appends the clauses that lead to it. */
bool prover_derive(struct prover *prover, struct literals lemma, word_array *chain);
