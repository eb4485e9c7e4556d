#include "verdict.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LITERALS_SHOWN = 12 };

void reject(struct verdict *verdict, const char *words, ...) {
  size_t used = strlen(verdict->reason);
  va_list arguments;
  va_start(arguments, words);
  vsnprintf(verdict->reason + used, sizeof verdict->reason - used, words, arguments);
  va_end(arguments);
  verdict->status = REJECTED;
}

static void name_step(struct verdict *verdict, const struct reader *reader) {
  reject(verdict, "step %" PRIu64 " (%s %" PRIu64 ") ", reader->step.number,
         is_binary(reader->format) ? "byte" : "line", reader->step.place);
}

void reject_step(struct verdict *verdict, const struct reader *reader) {
  const number_array *literals = &reader->step.literals;
  name_step(verdict, reader);
  if (!literals->count) {
    reject(verdict, "adds the empty clause");
    return;
  }
  reject(verdict, "adds the clause (");
  for (size_t i = 0; i < literals->count && i < LITERALS_SHOWN; i++)
    reject(verdict, "%s%" PRId64, i ? "," : "", literals->items[i]);
  if (literals->count > LITERALS_SHOWN)
    reject(verdict, ",... %zu literals in all", literals->count);
  reject(verdict, ")");
}

void reject_ending(struct verdict *verdict, const struct reader *reader) {
  uint64_t steps = reader->step.number;
  if (reader->fault) {
    name_step(verdict, reader);
    reject(verdict, "cannot be read: %s", reader->fault);
  } else if (steps) {
    reject(verdict, "the proof ends after %" PRIu64 " step%s without refuting the formula", steps,
           steps == 1 ? "" : "s");
  } else {
    verdict->status = NO_PROOF;
  }
}
