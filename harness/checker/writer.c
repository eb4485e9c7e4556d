#include "writer.h"

#include <errno.h>
#include <unistd.h>

enum { BLOCK_SIZE = 1 << 16 };

static void reverse(char *text, size_t count) {
  for (size_t i = 0; i < count / 2; i++) {
    char c = text[i];
    text[i] = text[count - 1 - i];
    text[count - 1 - i] = c;
  }
}

static void store(struct writer *writer, const char *text, size_t count, uint64_t offset) {
  for (size_t done = 0; done < count && !writer->error;) {
    ssize_t added = pwrite(writer->descriptor, text + done, count - done, (off_t)(offset + done));
    if (added > 0)
      done += (size_t)added;
    else
      writer->error = added ? errno : EIO;
  }
}

static void load_reversed(struct writer *writer, char *text, size_t count, uint64_t offset) {
  ssize_t loaded = pread(writer->descriptor, text, count, (off_t)offset);
  if (loaded != (ssize_t)count && !writer->error) writer->error = loaded < 0 ? errno : EIO;
  reverse(text, count);
}

static void reverse_file(struct writer *writer) {
  char *front = allocate(2, BLOCK_SIZE), *back = front + BLOCK_SIZE;
  for (uint64_t low = 0, high = writer->written; high - low > 1 && !writer->error;) {
    size_t count = (high - low) / 2 < BLOCK_SIZE ? (high - low) / 2 : BLOCK_SIZE;
    high -= count;
    load_reversed(writer, front, count, low);
    load_reversed(writer, back, count, high);
    store(writer, back, count, low);
    store(writer, front, count, high);
    low += count;
  }
  free(front);
}

static void flush(struct writer *writer) {
  store(writer, writer->text.items, writer->text.count, writer->written);
  writer->written += writer->text.count;
  writer->text.count = 0;
}

void writer_begin(struct writer *writer, bool backward) {
  if (writer->written && ftruncate(writer->descriptor, 0)) writer->error = errno;
  writer->written = writer->text.count = 0;
  writer->backward = backward;
}

void writer_finish(struct writer *writer) {
  flush(writer);
  if (writer->backward) reverse_file(writer);
}

static void put_number(struct writer *writer, int64_t number) {
  if (number < 0) PUSH(writer->text, '-');
  size_t start = writer->text.count;
  uint64_t rest = (uint64_t)llabs(number);
  do {
    PUSH(writer->text, (char)('0' + rest % 10));
  } while (rest /= 10);
  reverse(writer->text.items + start, writer->text.count - start);
  PUSH(writer->text, ' ');
}

static void put_literal(struct writer *writer, literal l) {
  int64_t name = writer->formula->names.items[variable(l)];
  put_number(writer, l & 1 ? -name : name);
}

static void end_line(struct writer *writer, size_t start) {
  PUSH(writer->text, '0');
  PUSH(writer->text, '\n');
  if (writer->backward) reverse(writer->text.items + start, writer->text.count - start);
  if (writer->text.count >= BLOCK_SIZE) flush(writer);
}

void write_lemma(struct writer *writer, uint32_t id, literal pivot, struct literals lemma,
                 const hint_array *hints) {
  size_t start = writer->text.count;
  put_number(writer, id);
  if (pivot) put_literal(writer, pivot);
  for (size_t i = 0; i < lemma.count; i++)
    if (lemma.items[i] != pivot) put_literal(writer, lemma.items[i]);
  put_number(writer, 0);
  for (size_t i = 0; i < hints->count; i++) put_number(writer, hints->items[i]);
  end_line(writer, start);
}

void write_deletion(struct writer *writer, uint32_t latest_id, const word_array *ids) {
  if (!ids->count) return;
  size_t start = writer->text.count;
  put_number(writer, latest_id);
  PUSH(writer->text, 'd');
  PUSH(writer->text, ' ');
  for (size_t i = 0; i < ids->count; i++) put_number(writer, ids->items[i]);
  end_line(writer, start);
}
