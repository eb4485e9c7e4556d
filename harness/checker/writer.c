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
  uint64_t low = writer->preface_size, high = writer->written;
  while (high - low > 1 && !writer->error) {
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

static void put_id(struct writer *writer, int64_t id) {
  size_t ours = (size_t)llabs(id);
  int64_t written = ours < writer->new_ids.count ? writer->new_ids.items[ours]
                                                 : (int64_t)ours + writer->copy_count;
  put_number(writer, id < 0 ? -written : written);
}

static void begin_deletion(struct writer *writer, int64_t latest_id) {
  put_number(writer, latest_id);
  PUSH(writer->text, 'd');
  PUSH(writer->text, ' ');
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
  put_id(writer, id);
  if (pivot) put_literal(writer, pivot);
  for (size_t i = 0; i < lemma.count; i++)
    if (lemma.items[i] != pivot) put_literal(writer, lemma.items[i]);
  put_number(writer, 0);
  for (size_t i = 0; i < hints->count; i++) put_id(writer, hints->items[i]);
  end_line(writer, start);
}

void write_deletion(struct writer *writer, uint32_t latest_id, const word_array *ids) {
  if (!ids->count) return;
  size_t start = writer->text.count;
  begin_deletion(writer, (int64_t)latest_id + writer->copy_count);
  for (size_t i = 0; i < ids->count; i++) put_id(writer, ids->items[i]);
  end_line(writer, start);
}

static struct literals without_repeats(struct literals clause, bool *marks, word_array *distinct) {
  distinct->count = 0;
  for (size_t i = 0; i < clause.count; i++) {
    if (!marks[clause.items[i]]) PUSH(*distinct, clause.items[i]);
    marks[clause.items[i]] = true;
  }
  for (size_t i = 0; i < clause.count; i++) marks[clause.items[i]] = false;
  return LITERALS(*distinct);
}

/* Other checkers do not see that (1,1) is a unit, so each such clause makes way for a plain copy.
 */
static void write_preface(struct writer *writer) {
  const struct formula *formula = writer->formula;
  bool *marks = allocate(literal_limit(formula), sizeof(bool));
  word_array distinct = {0};
  uint32_t highest = formula->clause_count;
  PUSH(writer->new_ids, 0);
  for (uint32_t id = 1; id <= formula->clause_count; id++) {
    struct literals given = formula_clause(formula, id);
    struct literals copy = without_repeats(given, marks, &distinct);
    PUSH(writer->new_ids, copy.count < given.count ? ++highest : id);
    if (copy.count == given.count) continue;
    put_number(writer, highest);
    for (size_t i = 0; i < copy.count; i++) put_literal(writer, copy.items[i]);
    put_number(writer, 0);
    put_number(writer, id);
    end_line(writer, 0);
    begin_deletion(writer, highest);
    put_number(writer, id);
    end_line(writer, 0);
  }
  writer->copy_count = highest - formula->clause_count;
  free(distinct.items);
  free(marks);
}

void writer_begin(struct writer *writer, bool backward) {
  write_preface(writer);
  flush(writer);
  writer->preface_size = writer->written;
  writer->backward = backward;
}

void writer_end(struct writer *writer, bool keep) {
  if (keep) flush(writer);
  if (keep && writer->backward) reverse_file(writer);
  if (!keep && writer->written && ftruncate(writer->descriptor, 0)) writer->error = errno;
  free(writer->text.items);
  free(writer->new_ids.items);
  *writer = (struct writer){
      .descriptor = writer->descriptor, .error = writer->error, .formula = writer->formula};
}
