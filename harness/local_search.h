/* Three kinds of local search that measure how hard a satisfiable formula is, to pick decoys.
 * They count in whole numbers, so every processor gets the same. Stored sets depend on each detail.
 */
#ifndef LOCAL_SEARCH_H
#define LOCAL_SEARCH_H

#include <stddef.h>
#include <stdint.h>

enum search_kind {
  SWEEP,   /* offers each variable a flip in turn, on 256 assignments at once */
  WALKSAT, /* of Selman, Kautz and Cohen, with noise 1/2 */
  NOVELTY  /* Hoos's Adaptive Novelty+ */
};

struct search;

/* `literals` ends each clause with 0, and has no empty one. NULL if memory is short. */
struct search *search_start(enum search_kind, const int32_t *literals, size_t count, int variables,
                            uint64_t seed);

/* Since the start: the literals visited, and the assignments that reached a model. */
struct effort {
  int64_t visits;
  int models;
};

/* Stops at `limit` visits in all, or before that once it has models enough. */
struct effort search_continue(struct search *, int64_t limit);

void search_free(struct search *);

#endif
