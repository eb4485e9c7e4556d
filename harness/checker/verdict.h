/* What came of reading a proof in one format, and the words for it. */
#pragma once

#include "reader.h"

struct verdict {
  enum status status;
  const char *format;
  char reason[640];
};

/* Each rejects the proof, and adds to the reason. */
__attribute__((format(printf, 2, 3))) void reject(struct verdict *verdict, const char *words, ...);
void reject_step(struct verdict *verdict, const struct reader *reader);

/* For a reader that came to a fault or to the end of its file before a refutation. */
void reject_ending(struct verdict *verdict, const struct reader *reader);
