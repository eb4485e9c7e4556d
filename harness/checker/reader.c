#include "reader.h"

#include <endian.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { END = -1, LOOKAHEAD = 10, BUFFER_SIZE = 1 << 16 };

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

static inline uint64_t eight_bytes(const unsigned char *bytes) {
  uint64_t word;
  memcpy(&word, bytes, sizeof word);
  return le64toh(word);
}

/* The next two read the usual, short number without a branch on its length. Each returns how many
 * bytes it took, or 0 if the careful way is needed. */
static inline int short_packed(const unsigned char *bytes, int64_t *number) {
  uint32_t word = (uint32_t)eight_bytes(bytes), ends = ~word & 0x80808080;
  word &= ends ^ (ends - 1);
  uint32_t code =
      (word & 0x7f) | (word >> 1 & 0x3f80) | (word >> 2 & 0x1fc000) | (word >> 3 & 0xfe00000);
  if (!ends || code == 1) return 0;
  *number = (int64_t)(code / 2) * (1 - 2 * (int)(code & 1));
  return __builtin_ctz(ends) / 8 + 1;
}

/* A space, perhaps a minus, up to seven digits, and then white space, which is left unread. */
static inline int short_decimal(const unsigned char *bytes, int64_t *number) {
  const uint64_t EACH_BYTE = 0x0101010101010101;
  int negative = bytes[1] == '-';
  uint64_t digits = eight_bytes(bytes + 1 + negative) ^ '0' * EACH_BYTE;
  uint64_t others = (digits | (digits + 6 * EACH_BYTE)) & 0xf0 * EACH_BYTE;
  int count = others ? __builtin_ctzll(others) / 8 : 0, length = 1 + negative + count;
  if (bytes[0] != ' ' || !count || !is_space(bytes[length])) return 0;
  digits <<= 64 - 8 * count;
  digits = (10 * digits + (digits >> 8)) & 0x00ff00ff00ff00ff;
  digits = (100 * digits + (digits >> 16)) & 0x0000ffff0000ffff;
  digits = (uint32_t)(10000 * digits + (digits >> 32));
  *number = (int64_t)digits * (1 - 2 * negative);
  return digits < (uint64_t)negative ? 0 : length; /* -0 is no number */
}

static bool read_list(struct reader *reader, int64_t largest, number_array *list) {
  bool binary = is_binary(reader->format);

  int64_t number = 0;
  for (const unsigned char *next = reader->next;;) {
    int length = 0;
    if (reader->end - next >= LOOKAHEAD)
      length = binary ? short_packed(next, &number) : short_decimal(next, &number);
    reader->next = next += length;
    if (!length) {
      int64_t careful = 0;
      read_number(reader, largest, &careful);
      number = careful;
      next = reader->next;
    }
    if (!number) break;
    PUSH(*list, number);
  }

  return !reader->fault;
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
