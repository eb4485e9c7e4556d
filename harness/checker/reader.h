/* Reads a file as a series of steps in one of the formats, through a small buffer. */
#pragma once

#include "memory.h"

/* PicoSAT's RUP is text DRAT under a line that begins like this. */
#define RUP_HEADER "%RUP"

enum format { TEXT_DRAT, BINARY_DRAT, TEXT_LRAT, BINARY_LRAT, FORMATS };

static inline bool is_binary(enum format format) {
  return format == BINARY_DRAT || format == BINARY_LRAT;
}

static inline bool is_lrat(enum format format) {
  return format == TEXT_LRAT || format == BINARY_LRAT;
}

struct file {
  int descriptor;
  uint64_t size;
  int error; /* errno of a read that failed */
};

struct step {
  uint64_t number; /* from 1, deletions included */
  uint64_t place;  /* the line in text, else the byte, both from 1 */
  bool deletes;
  int64_t id;
  number_array literals;
  number_array ids; /* LRAT: the hints, or the clauses to delete */
};

struct reader {
  struct file *file;
  enum format format;
  struct step step;
  const char *fault; /* why the step is malformed, or NULL */
  uint64_t line;
  uint64_t buffered; /* the offset in the file of `end` */
  const unsigned char *next, *end;
  unsigned char *buffer;
};

struct reader reader_open(struct file *file, enum format format);
void reader_close(struct reader *reader);

/* False at the end of the file, and at a fault. */
bool read_step(struct reader *reader);

/* Skips the next line that is no comment, if it begins with `prefix`. */
bool read_header(struct reader *reader, const char *prefix);

/* Whether the step just read is alone on one line. */
bool read_line_end(struct reader *reader);

static inline uint64_t reader_offset(const struct reader *reader) {
  return reader->buffered - (uint64_t)(reader->end - reader->next);
}
