#include "drat.h"

#include "backward.h"

/* The search for the first bad step gets a second or two, and more after a long check. */
enum { SEARCH_EFFORT = 300000000 };

/* Steps count from 0 here. The number of steps stands for none of them. */
struct fault {
  size_t step;
  bool is_first;
};

static size_t step_that_adds(const struct clauses *clauses, reference lemma) {
  size_t step = 0;
  while (step < clauses->steps.count && clauses->steps.items[step].clause != lemma) step++;
  return step;
}

static void forget_marks(struct clauses *clauses) {
  clauses->block.count = clauses->end_of_lemmas;
  for (reference at = FIRST_CLAUSE; at < clauses->end_of_lemmas; at = clause_after(clauses, at)) {
    struct clause *clause = clause_at(clauses, at);
    clause->alive = clause->needed = clause->watched = false;
  }
}

/* Checks forward, up to a step that is known to be bad. */
static struct fault find_first_fault(struct clauses *clauses, size_t literal_limit, size_t known,
                                     uint64_t effort_limit) {
  forget_marks(clauses);
  struct timeline timeline = timeline_open(clauses, literal_limit);
  struct justifier *justifier = &timeline.justifier;
  justifier->effort_limit = effort_limit;
  struct fault fault = {known, true};
  for (size_t i = 0; i < known && !timeline.empty_clause; i++) {
    struct proof_step step = clauses->steps.items[i];
    bool good = step.deletes || justify(justifier, literals_of(clause_at(clauses, step.clause)), 0);
    fault.is_first = justifier->prover.propagator.trail.effort <= effort_limit;
    if (!good && fault.is_first) fault.step = i;
    if (!good || !fault.is_first) break;
    timeline_play(&timeline, step);
  }
  timeline_close(&timeline);
  return fault;
}

static void reject_lemma(const struct reader *finished, size_t step, struct verdict *verdict) {
  struct reader reader = reader_open(finished->file, finished->format);
  if (reader.format == TEXT_DRAT) read_header(&reader, RUP_HEADER);
  while (reader.step.number <= step && read_step(&reader)) continue;
  reject_step(verdict, &reader);
  reject(verdict, ", which does not follow: %s",
         reader.step.literals.count
             ? "assuming it false and propagating gives no conflict, and it is not RAT"
             : "propagating gives no conflict");
  reader_close(&reader);
}

void check_drat(struct formula *formula, struct reader *reader, struct writer *writer, bool explain,
                struct verdict *verdict) {
  struct clauses clauses = clauses_load(formula, reader);
  size_t step_count = clauses.steps.count, lemma_end = step_count - clauses.ends_with_empty_clause;
  struct timeline timeline = timeline_open(&clauses, literal_limit(formula));
  for (size_t i = 0; i < lemma_end && !timeline.empty_clause && !reader->fault; i++)
    timeline_play(&timeline, clauses.steps.items[i]);
  bool conflict = timeline.empty_clause && !reader->fault;
  reference failed = 0;
  bool refuted = conflict && check_backward(&timeline, formula, writer, &failed);
  uint64_t effort = timeline.justifier.prover.propagator.trail.effort;
  timeline_close(&timeline);

  verdict->status = refuted ? VERIFIED : REJECTED;
  if (!refuted && explain) {
    size_t known = conflict ? step_that_adds(&clauses, failed) : lemma_end;
    uint64_t effort_limit = SEARCH_EFFORT + 2 * effort;
    struct fault fault = find_first_fault(&clauses, literal_limit(formula), known, effort_limit);
    if (fault.step < step_count)
      reject_lemma(reader, fault.step, verdict);
    else
      reject_ending(verdict, reader);
    if (!fault.is_first) reject(verdict, " (there was no time to check every earlier step)");
  }
  clauses_free(&clauses);
}
