/* Plays a DRAT proof forward, up to its first conflict, and notes what happens to the clauses. */
#pragma once

#include "justifier.h"

enum event_kind {
  LEMMA,   /* `detail` is the literal that the proof wrote first */
  DERIVED, /* we add a unit or the empty clause, since propagation finds it in clause `detail` */
  DELETION,
};

struct event {
  reference clause;
  uint32_t detail;
  enum event_kind kind;
};

struct timeline {
  struct clauses *clauses;
  struct justifier justifier;
  ARRAY(struct event) events;
  word_array recent; /* lemmas that the next one may subsume, the latest last */
  bool *marks;       /* by literal */
  uint32_t latest_id;
  reference empty_clause; /* 0 until there is a conflict */
};

/* Begins with the formula. */
struct timeline timeline_open(struct clauses *clauses, size_t literal_limit);
void timeline_close(struct timeline *timeline);

/* Takes a lemma on trust. */
void timeline_play(struct timeline *timeline, struct proof_step step);
