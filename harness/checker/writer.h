/* Writes text LRAT. A proof that comes last line first is turned round in the file, not in memory.
 */
#pragma once

#include "core.h"

struct writer {
  int descriptor;
  int error; /* errno of the first call that failed */
  const struct formula *formula;
  bool backward;
  uint64_t written, preface_size;
  word_array new_ids;  /* of the formula's clauses, some of which the preface copies */
  uint32_t copy_count; /* by which the ids of lemmas move up */
  ARRAY(char) text;
};

void writer_begin(struct writer *writer, bool backward);

/* Either completes the file or empties it. */
void writer_end(struct writer *writer, bool keep);

/* `pivot`, unless it is 0, is written first. */
void write_lemma(struct writer *writer, uint32_t id, literal pivot, struct literals lemma,
                 const hint_array *hints);
void write_deletion(struct writer *writer, uint32_t latest_id, const word_array *ids);
