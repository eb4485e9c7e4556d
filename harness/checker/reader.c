#include "reader.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { END = -1, BUFFER_SIZE = 1 << 16 };

static const int64_t LARGEST_VARIABLE = INT32_MAX;
static const int64_t LARGEST_ID = INT64_MAX / 16;

static const char CUT_SHORT[] = "the file ends before its closing 0";
static const char TOO_LARGE[] = "a number is too large";
static const char NOT_A_NUMBER[] = "it holds something that is not a number";

struct reader reader_open(struct file *file, enum format format) {
  unsigned char *buffer = reallocate(NULL, BUFFER_SIZE, 1);
  return (struct reader){
      .file = file, .format = format, .line = 1, .next = buffer, .end = buffer, .buffer = buffer};
}

void reader_close(struct reader *reader) {
  free(reader->buffer);
  free(reader->step.literals.items);
  free(reader->step.ids.items);
}

/* Keeps what is unread, and adds to it. */
static bool refill(struct reader *reader) {
  if (reader->buffered >= reader->file->size) return false;
  size_t kept = (size_t)(reader->end - reader->next);
  memmove(reader->buffer, reader->next, kept);
  ssize_t count = pread(reader->file->descriptor, reader->buffer + kept, BUFFER_SIZE - kept,
                        (off_t)reader->buffered);
  if (count < 0) {
    reader->file->error = errno;
    count = 0;
  }
  reader->buffered += (uint64_t)count;
  reader->next = reader->buffer;
  reader->end = reader->buffer + kept + count;
  return count > 0;
}

static inline int peek(struct reader *reader) {
  return reader->next < reader->end || refill(reader) ? *reader->next : END;
}

static inline bool take(struct reader *reader, int c) {
  if (peek(reader) != c) return false;
  reader->next++;
  return true;
}

static bool fail(struct reader *reader, const char *fault) {
  reader->fault = fault;
  return false;
}

static inline bool is_digit(int c) { return c >= '0' && c <= '9'; }
static inline bool is_space(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

static void skip_line(struct reader *reader) {
  for (int c; (c = peek(reader)) != END && c != '\n' && c != '\r';) reader->next++;
}

/* Skips white space and comments. Returns the character that follows them. */
static inline int next_token(struct reader *reader) {
  for (;;) {
    int c = peek(reader);
    if (c == 'c') {
      skip_line(reader);
      continue;
    }
    if (!is_space(c)) return c;
    reader->line += c == '\n';
    reader->next++;
  }
}

static inline bool read_decimal(struct reader *reader, int64_t largest, int64_t *number) {
  if (next_token(reader) == END) return fail(reader, CUT_SHORT);
  bool negative = take(reader, '-');
  int64_t value = 0;
  int c = peek(reader);
  if (!is_digit(c)) return fail(reader, c == END ? CUT_SHORT : NOT_A_NUMBER);
  for (; is_digit(c); c = peek(reader)) {
    value = 10 * value + (c - '0');
    if (value > largest) return fail(reader, TOO_LARGE);
    reader->next++;
  }
  if ((c != END && !is_space(c)) || (negative && !value)) return fail(reader, NOT_A_NUMBER);
  *number = negative ? -value : value;
  return true;
}

/* Seven bits a byte, lowest first. The lowest bit of all is the sign. */
static inline bool read_packed(struct reader *reader, int64_t largest, int64_t *number) {
  uint64_t code = 0;
  for (int shift = 0;; shift += 7) {
    int c = peek(reader);
    if (c == END) return fail(reader, CUT_SHORT);
    if (shift > 56) return fail(reader, TOO_LARGE);
    reader->next++;
    code |= (uint64_t)(c & 127) << shift;
    if (c < 128) break;
  }
  int64_t value = (int64_t)(code / 2);
  if (value > largest) return fail(reader, TOO_LARGE);
  if (code == 1) return fail(reader, NOT_A_NUMBER);
  *number = code & 1 ? -value : value;
  return true;
}

static inline bool read_number(struct reader *reader, int64_t largest, int64_t *number) {
  if (is_binary(reader->format)) return read_packed(reader, largest, number);
  return read_decimal(reader, largest, number);
}

static bool read_list(struct reader *reader, int64_t largest, number_array *list) {
  for (int64_t number; read_number(reader, largest, &number);) {
    if (!number) return true;
    PUSH(*list, number);
  }
  return false;
}

/* What comes before the lists: whether the step deletes, and in LRAT its id. */
static bool read_opening(struct reader *reader) {
  struct step *step = &reader->step;
  if (is_binary(reader->format)) {
    step->deletes = take(reader, 'd');
    if (!step->deletes && !take(reader, 'a')) return fail(reader, "it begins with neither a nor d");
    return step->deletes || !is_lrat(reader->format) || read_number(reader, LARGEST_ID, &step->id);
  }
  if (is_lrat(reader->format) && !read_number(reader, LARGEST_ID, &step->id)) return false;
  next_token(reader);
  step->deletes = take(reader, 'd');
  return true;
}

bool read_step(struct reader *reader) {
  struct step *step = &reader->step;
  bool binary = is_binary(reader->format);
  if ((binary ? peek(reader) : next_token(reader)) == END) return false;
  step->number++;
  step->place = binary ? reader_offset(reader) + 1 : reader->line;
  step->literals.count = step->ids.count = 0;
  if (!read_opening(reader)) return false;
  if (!is_lrat(reader->format)) return read_list(reader, LARGEST_VARIABLE, &step->literals);
  if (!step->deletes) {
    if (step->id <= 0) return fail(reader, "its clause id is not positive");
    if (!read_list(reader, LARGEST_VARIABLE, &step->literals)) return false;
  }
  return read_list(reader, LARGEST_ID, &step->ids);
}

bool read_header(struct reader *reader, const char *prefix) {
  size_t length = strlen(prefix);
  next_token(reader);
  refill(reader);
  if ((size_t)(reader->end - reader->next) < length) return false;
  if (memcmp(reader->next, prefix, length)) return false;
  skip_line(reader);
  return true;
}

bool read_line_end(struct reader *reader) {
  if (reader->line != reader->step.place) return false;
  return next_token(reader) == END || reader->line > reader->step.place;
}
