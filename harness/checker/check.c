#include "check.h"

#include "drat.h"
#include "lrat.h"

/* The sample only says which format to try first, and whose reason to give. */
enum { SAMPLE_STEPS = 64 };

static const char *const FORMAT_NAMES[FORMATS] = {"text DRAT", "binary DRAT", "text LRAT",
                                                  "binary LRAT"};

static bool begins_with(struct file *proof, const char *prefix) {
  struct reader reader = reader_open(proof, TEXT_DRAT);
  bool found = read_header(&reader, prefix);
  reader_close(&reader);
  return found;
}

/* The share of the sample that reads well, in text with one step a line. */
static int plausibility(struct file *proof, enum format format) {
  struct reader reader = reader_open(proof, format);
  int score = 0;
  while (reader.step.number < SAMPLE_STEPS && read_step(&reader))
    score += is_binary(format) || read_line_end(&reader);
  int steps = (int)reader.step.number;
  if (!reader.fault) score = steps ? score * SAMPLE_STEPS / steps : 0;
  reader_close(&reader);
  return score;
}

static enum format likeliest_format(struct file *proof) {
  bool binary = begins_with(proof, "a") && !begins_with(proof, "a ");
  enum format likeliest = binary ? BINARY_DRAT : TEXT_DRAT;
  int best = 0;
  for (enum format format = 0; format < FORMATS; format++) {
    int score = plausibility(proof, format);
    if (score <= best) continue;
    best = score;
    likeliest = format;
  }
  return likeliest;
}

static void check_as(enum format format, struct formula *formula, struct file *proof,
                     struct writer *writer, bool explain, struct verdict *verdict) {
  struct reader reader = reader_open(proof, format);
  bool rup = format == TEXT_DRAT && read_header(&reader, RUP_HEADER);
  *verdict = (struct verdict){.status = REJECTED, .format = rup ? "RUP" : FORMAT_NAMES[format]};
  if (writer) writer_begin(writer, !is_lrat(format));
  if (is_lrat(format))
    check_lrat(formula, &reader, writer, verdict);
  else
    check_drat(formula, &reader, writer, explain, verdict);
  if (writer) writer_end(writer, verdict->status == VERIFIED);
  reader_close(&reader);
}

void check_proof(struct formula *formula, struct file *proof, struct writer *writer,
                 struct verdict *verdict) {
  /* FRAT, in text or binary, begins by listing the original clauses. No other format begins so. */
  if (begins_with(proof, "o ") || begins_with(proof, "o\1") || begins_with(proof, "o\2")) {
    verdict->format = "FRAT";
    reject(verdict, "the proof is in FRAT, which is not accepted: write DRAT or LRAT");
    return;
  }
  enum format likeliest = begins_with(proof, RUP_HEADER) ? TEXT_DRAT : likeliest_format(proof);
  check_as(likeliest, formula, proof, writer, true, verdict);
  for (enum format format = 0; format < FORMATS && verdict->status == REJECTED; format++) {
    if (format == likeliest) continue;
    struct verdict other;
    check_as(format, formula, proof, writer, false, &other);
    if (other.status == VERIFIED) *verdict = other;
  }
}
